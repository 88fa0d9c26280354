/** Builds the soft PLC from {@code server.yaml}, and changes it while it runs. */
@NullMarked
package rondo.server.runtime.plc;

import org.jspecify.annotations.NullMarked;
