/** The data folder, and what the server keeps in it. */
@NullMarked
package rondo.server.store;

import org.jspecify.annotations.NullMarked;
