/** Clocks, and the threads that run work when it is due. */
@NullMarked
package rondo.server.platform.time;

import org.jspecify.annotations.NullMarked;
