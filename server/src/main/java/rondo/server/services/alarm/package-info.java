/** Alarms: when they are raised, acknowledged and shelved. It knows no protocol and no store. */
@NullMarked
package rondo.server.services.alarm;

import org.jspecify.annotations.NullMarked;
