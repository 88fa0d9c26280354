/** Runs controllers over a recorded trend. Nothing here reaches a device. */
@NullMarked
package rondo.server.tools.replay;

import org.jspecify.annotations.NullMarked;
