/** Stochastic repetitive control by successive linearisation (Lee, Yun, Won and Lee, 2008). */
@NullMarked
package rondo.control.repetitive;

import org.jspecify.annotations.NullMarked;
