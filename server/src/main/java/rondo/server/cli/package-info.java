/**
 * The commands of {@code ./rondo}. Results go to standard output, logs and progress to standard
 * error.
 */
@NullMarked
package rondo.server.cli;

import org.jspecify.annotations.NullMarked;
