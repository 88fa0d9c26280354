/** Iterative learning control of any task that repeats. */
@NullMarked
package rondo.control.ilc;

import org.jspecify.annotations.NullMarked;
