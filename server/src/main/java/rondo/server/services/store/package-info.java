/** The data folder, and the one way to write SQLite in it. */
@NullMarked
package rondo.server.services.store;

import org.jspecify.annotations.NullMarked;
