/**
 * Two-degree-of-freedom control by input/output linearisation, for any square model in continuous
 * time, and the two controllers that its paper compares it with.
 */
@NullMarked
package rondo.control.twodof;

import org.jspecify.annotations.NullMarked;
