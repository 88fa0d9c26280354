package rondo.server.drivers.opcua;

import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;

/**
 * What the server said of a node.
 *
 * @param asOfNs the value is at least this new, by our own clock: the server's may be anything
 */
record Heard(DataValue data, long asOfNs) {
  boolean agrees(Heard other) {
    return data.value().equals(other.data.value())
        && data.statusCode().isGood() == other.data.statusCode().isGood();
  }
}
