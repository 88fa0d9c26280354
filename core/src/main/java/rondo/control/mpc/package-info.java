/** Constrained multivariable predictive control, for a model of channels or of equations. */
@NullMarked
package rondo.control.mpc;

import org.jspecify.annotations.NullMarked;
