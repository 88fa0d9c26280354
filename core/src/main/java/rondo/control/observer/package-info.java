/** Predictive control of a nonlinear model, whose state an extended Kalman filter estimates. */
@NullMarked
package rondo.control.observer;

import org.jspecify.annotations.NullMarked;
