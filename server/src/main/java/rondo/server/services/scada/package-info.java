/** What every protocol offers its clients beyond tags: logins, alarms, history and audit. */
@NullMarked
package rondo.server.services.scada;

import org.jspecify.annotations.NullMarked;
