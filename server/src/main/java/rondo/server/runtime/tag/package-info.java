/** Named values with quality and time: all that the server reads, writes and shows. */
@NullMarked
package rondo.server.runtime.tag;

import org.jspecify.annotations.NullMarked;
