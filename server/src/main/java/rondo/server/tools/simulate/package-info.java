/** Runs the server against the simulator in lock-step, and judges the run. */
@NullMarked
package rondo.server.tools.simulate;

import org.jspecify.annotations.NullMarked;
