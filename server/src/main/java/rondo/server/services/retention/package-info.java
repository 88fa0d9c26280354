/** Keeps setpoints, modes, trips and what controllers learn over a restart. */
@NullMarked
package rondo.server.services.retention;

import org.jspecify.annotations.NullMarked;
