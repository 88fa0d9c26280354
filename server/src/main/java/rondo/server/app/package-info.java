/** Puts the parts of a server together, and starts and stops them in order. */
@NullMarked
package rondo.server.app;

import org.jspecify.annotations.NullMarked;
