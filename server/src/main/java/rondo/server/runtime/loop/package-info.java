/** Runs a controller against tags: its schedule, its modes, and the guard on its outputs. */
@NullMarked
package rondo.server.runtime.loop;

import org.jspecify.annotations.NullMarked;
