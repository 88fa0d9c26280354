/** The Modbus TCP driver. */
@NullMarked
package rondo.server.drivers.modbus;

import org.jspecify.annotations.NullMarked;
