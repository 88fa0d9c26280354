/** Runs a controller against tags: its schedule, its modes, and the guard on its outputs. */
@NullMarked
package rondo.server.loop;

import org.jspecify.annotations.NullMarked;
