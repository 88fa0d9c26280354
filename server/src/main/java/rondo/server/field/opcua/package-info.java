/** The OPC UA client driver. */
@NullMarked
package rondo.server.field.opcua;

import org.jspecify.annotations.NullMarked;
