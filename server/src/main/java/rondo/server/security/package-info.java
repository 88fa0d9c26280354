/** Who may do what. */
@NullMarked
package rondo.server.security;

import org.jspecify.annotations.NullMarked;
