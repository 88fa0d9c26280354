/** Arithmetic written as text: parsed into a graph, differentiated exactly, and evaluated. */
@NullMarked
package rondo.expression;

import org.jspecify.annotations.NullMarked;
