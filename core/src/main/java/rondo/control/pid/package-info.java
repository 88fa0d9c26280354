/** The industrial PID controller. */
@NullMarked
package rondo.control.pid;

import org.jspecify.annotations.NullMarked;
