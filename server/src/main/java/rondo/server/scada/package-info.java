/** What every protocol offers its clients beyond tags: logins, alarms, history and audit. */
@NullMarked
package rondo.server.scada;

import org.jspecify.annotations.NullMarked;
