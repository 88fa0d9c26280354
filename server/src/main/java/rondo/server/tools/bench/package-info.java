/** Measures a real server from outside, as its plant and its SCADA client. */
@NullMarked
package rondo.server.tools.bench;

import org.jspecify.annotations.NullMarked;
