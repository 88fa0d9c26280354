/** Arithmetic written as text: parsed into a graph, differentiated exactly, and evaluated. */
@NullMarked
package rondo.model.expression;

import org.jspecify.annotations.NullMarked;
