package rondo.server.study;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import rondo.config.Node;
import rondo.server.field.opcua.OpcUaDriver;
import rondo.server.plc.Drivers;

/** Whatever the file says, a simulation never reaches real equipment. */
final class Redirection {
  /** A busy machine must not change a lock-step run, so a device has far longer than it needs. */
  private static final String LOCK_STEP_TIMEOUT = "30s";

  private final Node server;
  private final int modbusPort;
  private final @Nullable String opcUaUrl;

  /** Has the simulator listen. Its OPC UA server is slow to start, and does so only if needed. */
  Redirection(Node server, Simulator simulator) {
    this.server = server;
    modbusPort = simulator.listenForModbus();
    opcUaUrl = Drivers.devicesWith("opcua", server).isEmpty() ? null : simulator.listenForOpcUa();
  }

  int modbusPort() {
    return modbusPort;
  }

  Optional<String> opcUaUrl() {
    return Optional.ofNullable(opcUaUrl);
  }

  /** {@code server.yaml} with every device pointed at the simulator. */
  Node server(boolean lockStep) {
    Node devices = server.get("devices");
    List<String> opcUa = Drivers.devicesWith("opcua", server);
    var entries = new LinkedHashMap<String, Node>();
    devices
        .asMap()
        .forEach(
            (name, keys) -> {
              Node moved = opcUa.contains(name) ? opcUa(keys, lockStep) : modbus(keys);
              entries.put(name, lockStep ? with(moved, "timeout", LOCK_STEP_TIMEOUT) : moved);
            });
    return server.without("devices").with("devices", new Node.Mapping(entries, devices.origin()));
  }

  private Node modbus(Node keys) {
    return with(with(keys, "host", "127.0.0.1"), "port", String.valueOf(modbusPort));
  }

  /** A subscription keeps to real time, so in lock-step every node is read. */
  private Node opcUa(Node keys, boolean lockStep) {
    Node open = keys.without(OpcUaDriver.SECURITY_KEYS.toArray(String[]::new));
    Node moved = with(open, "url", requireNonNull(opcUaUrl));
    return lockStep
        ? with(with(moved, "subscribe", "false"), "connect_timeout", LOCK_STEP_TIMEOUT)
        : moved;
  }

  private static Node with(Node keys, String key, String value) {
    return keys.with(key, new Node.Scalar(value, keys.origin()));
  }
}
