/** The HTTP server. */
@NullMarked
package rondo.server.api.http;

import org.jspecify.annotations.NullMarked;
