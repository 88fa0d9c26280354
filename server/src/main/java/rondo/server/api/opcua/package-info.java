/** The OPC UA server. It only observes tags and sends commands. */
@NullMarked
package rondo.server.api.opcua;

import org.jspecify.annotations.NullMarked;
