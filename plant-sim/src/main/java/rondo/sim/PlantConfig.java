package rondo.sim;

import java.util.Map;
import rondo.config.Key;
import rondo.config.Node;
import rondo.wire.ByteOrder;

/**
 * The keys of {@code plant.yaml}.
 *
 * @param registers where each signal lies, by name
 * @param initial manipulated signals until someone writes them
 */
record PlantConfig(
    String model,
    Node parameters,
    Modbus modbus,
    Map<String, Node> registers,
    Map<String, Double> initial) {
  /** The Modbus TCP server. Port 0 takes any free one. */
  record Modbus(
      @Key(byDefault = "127.0.0.1") String bind,
      @Key(byDefault = "5020", min = 0, max = 65535) int port,
      @Key(byDefault = "1", min = 0, max = 255) int unitId,
      @Key(byDefault = "ABCD") ByteOrder byteOrder) {}
}
