/** Reads plant data as people really save it, and writes CSV. */
@NullMarked
package rondo.csv;

import org.jspecify.annotations.NullMarked;
