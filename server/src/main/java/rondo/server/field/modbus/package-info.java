/** The Modbus TCP driver. */
@NullMarked
package rondo.server.field.modbus;

import org.jspecify.annotations.NullMarked;
