/** Builds the soft PLC from {@code server.yaml}, and runs it on the wall clock. */
@NullMarked
package rondo.server.plc;

import org.jspecify.annotations.NullMarked;
