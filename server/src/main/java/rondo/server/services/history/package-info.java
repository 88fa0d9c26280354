/** The record of the past: values, alarm events and the audit trail. It knows no protocol. */
@NullMarked
package rondo.server.services.history;

import org.jspecify.annotations.NullMarked;
