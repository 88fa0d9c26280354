/** A continuous stirred-tank digester with Monod kinetics. */
@NullMarked
package rondo.process.bioreactor;

import org.jspecify.annotations.NullMarked;
