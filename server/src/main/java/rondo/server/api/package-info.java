/** What the protocols that clients use have in common. */
@NullMarked
package rondo.server.api;

import org.jspecify.annotations.NullMarked;
