/** The one path by which anything outside changes the server, whichever protocol brought it. */
@NullMarked
package rondo.server.runtime.command;

import org.jspecify.annotations.NullMarked;
