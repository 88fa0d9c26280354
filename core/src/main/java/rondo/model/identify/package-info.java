/** Fits a model of channels to a recorded step test. */
@NullMarked
package rondo.model.identify;

import org.jspecify.annotations.NullMarked;
