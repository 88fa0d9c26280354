/** A process that a file of differential equations describes. */
@NullMarked
package rondo.model.equations;

import org.jspecify.annotations.NullMarked;
