/** The catalytic reverse flow reactor of Dufour and Touré (2004). */
@NullMarked
package rondo.process.rfr;

import org.jspecify.annotations.NullMarked;
