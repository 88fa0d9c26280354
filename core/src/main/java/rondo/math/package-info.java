/** Numerical methods that know nothing of any process or controller. */
@NullMarked
package rondo.math;

import org.jspecify.annotations.NullMarked;
