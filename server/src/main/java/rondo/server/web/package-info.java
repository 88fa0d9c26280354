/** The HTTP server. */
@NullMarked
package rondo.server.web;

import org.jspecify.annotations.NullMarked;
