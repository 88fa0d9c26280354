package rondo.sim;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.config.Node;
import rondo.wire.ByteOrder;
import rondo.wire.Register;

/**
 * The keys of {@code plant.yaml}.
 *
 * @param registers where each signal lies, by name
 * @param initial manipulated signals until someone writes them
 * @param readbacks new signals, each the real position of a manipulated one
 */
record PlantConfig(
    String model,
    Node parameters,
    Modbus modbus,
    @Nullable OpcUa opcua,
    Map<String, Node> registers,
    Map<String, Double> initial,
    Map<String, String> readbacks,
    @Nullable Watchdog watchdog,
    @Nullable Permit permit) {
  /** The Modbus TCP server. Port 0 takes any free one. */
  record Modbus(
      @Key(byDefault = "127.0.0.1") String bind,
      @Key(byDefault = "5020", min = 0, max = 65535) int port,
      @Key(byDefault = "1", min = 0, max = 255) int unitId,
      @Key(byDefault = "ABCD") ByteOrder byteOrder) {}

  /**
   * The OPC UA server. Port 0 takes any free one.
   *
   * @param nodes identifiers by signal, where they are not {@code s=} and the signal's name
   */
  record OpcUa(
      @Key(byDefault = "127.0.0.1") String bind,
      @Key(byDefault = "4841", min = 0, max = 65535) int port,
      @Key(byDefault = "urn:rondo:plant") String namespace,
      Map<String, String> nodes) {}

  /** Sets the {@code safe} values when the signal {@code heartbeat} has stopped changing. */
  record Watchdog(
      @Key(byDefault = "Heartbeat") String heartbeat,
      @Key(above = 0) Duration timeout,
      Map<String, Double> safe) {
    Watchdog {
      InvalidKey.require(!safe.isEmpty(), "safe", "missing; give the outputs' safe values");
    }
  }

  /** The signal by which the plant grants control. */
  record Permit(
      @Key(byDefault = "Permit") String signal, @Key(byDefault = "true") boolean initial) {}

  Optional<Register> register(String signal) {
    return Optional.ofNullable(registers.get(signal))
        .map(keys -> Register.read(keys, modbus.byteOrder()));
  }
}
