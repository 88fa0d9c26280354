/** Fits a model of channels to a recorded step test. */
@NullMarked
package rondo.identify;

import org.jspecify.annotations.NullMarked;
