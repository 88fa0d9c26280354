/** What several drivers need: a line that carries one request at a time, and points of any type. */
@NullMarked
package rondo.server.drivers.common;

import org.jspecify.annotations.NullMarked;
