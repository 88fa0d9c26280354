/** The plant simulator: a process model behind the protocols that real equipment speaks. */
@NullMarked
package rondo.sim;

import org.jspecify.annotations.NullMarked;
