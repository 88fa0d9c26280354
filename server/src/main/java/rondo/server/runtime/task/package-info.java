/** Runs a PLC's loops and devices on the wall clock, on threads of their own. */
@NullMarked
package rondo.server.runtime.task;

import org.jspecify.annotations.NullMarked;
