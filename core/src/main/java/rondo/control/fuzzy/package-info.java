/** Tracking of a sinusoid by error feedback, with a Takagi-Sugeno internal model. */
@NullMarked
package rondo.control.fuzzy;

import org.jspecify.annotations.NullMarked;
