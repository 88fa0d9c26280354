/** Users, their passwords and their logins. */
@NullMarked
package rondo.server.services.login;

import org.jspecify.annotations.NullMarked;
