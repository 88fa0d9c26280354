/** Where a value lies in a Modbus device and how it is coded, for the driver and the simulator. */
@NullMarked
package rondo.wire;

import org.jspecify.annotations.NullMarked;
