/** What {@code rondo identify} writes: the fit, its report, and a folder that runs as it is. */
@NullMarked
package rondo.server.tools.identify;

import org.jspecify.annotations.NullMarked;
