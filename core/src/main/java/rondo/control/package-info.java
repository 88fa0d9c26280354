/** What the runtime asks of a control algorithm. Each algorithm has a package below this one. */
@NullMarked
package rondo.control;

import org.jspecify.annotations.NullMarked;
