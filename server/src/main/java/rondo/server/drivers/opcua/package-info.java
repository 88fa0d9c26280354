/** The OPC UA client driver. */
@NullMarked
package rondo.server.drivers.opcua;

import org.jspecify.annotations.NullMarked;
