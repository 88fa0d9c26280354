package rondo.server.drivers.modbus;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import rondo.config.Fault;
import rondo.config.Node;
import rondo.config.Records;
import rondo.server.drivers.common.HostUrl;
import rondo.server.runtime.device.DeviceTiming;
import rondo.server.runtime.device.Driver;
import rondo.server.runtime.device.DriverType;
import rondo.server.tools.simulate.Simulator;
import rondo.wire.ByteOrder;
import rondo.wire.Register;

/** Driver {@code modbus}. */
public final class ModbusType implements DriverType {

  @Override
  public String name() {
    return "modbus";
  }

  @Override
  public Driver create(Node keys, Path directory, DeviceTiming timing) {
    return new ModbusDriver(keys, timing.timeout());
  }

  @Override
  public Optional<Node> atSimulator(Node keys, Simulator simulator, boolean lockStep) {
    Node plain = keys.without("serial", "framing", "pause", "connect_pause", "share_connection");
    return Optional.of(plain.with("host", "127.0.0.1").with("port", simulator.listen("modbus")));
  }

  @Override
  public Optional<String> scheme() {
    return Optional.of("modbus");
  }

  @Override
  public Optional<Node> atUrl(Node keys, String url) {
    return HostUrl.apply(keys, url);
  }

  @Override
  public Optional<String> portOption() {
    return Optional.of("--modbus-port");
  }

  @Override
  public List<Fault> differences(Node device, Map<String, Node> tags, Node plant) {
    var registers = new LinkedHashMap<String, Register>();
    plant
        .get("registers")
        .asMap()
        .forEach((name, keys) -> registers.put(name, register(keys, plant.get("modbus"))));
    var warnings = new ArrayList<Fault>();
    tags.forEach(
        (name, keys) ->
            difference(name, register(keys, device), registers)
                .ifPresent(text -> warnings.add(new Fault(keys.origin(), text))));
    return warnings;
  }

  /** A tag's counterpart is the register of its name, or else the one at its address. */
  private static Optional<String> difference(
      String name, Register tag, Map<String, Register> registers) {
    Optional<Register> counterpart =
        Optional.ofNullable(registers.get(name))
            .or(() -> registers.values().stream().filter(tag::overlaps).findFirst());
    if (counterpart.isEmpty()) {
      return Optional.of("plant.yaml has no register at " + tag + "; add one to simulate this tag");
    }
    return counterpart
        .map(ModbusType::layout)
        .filter(theirs -> !theirs.equals(layout(tag)))
        .map(theirs -> "is %s here, but %s in plant.yaml".formatted(layout(tag), theirs));
  }

  /** Leaves out scale and offset, by which a tag may convert its unit. */
  private static String layout(Register register) {
    String order = register.table().holdsBits() ? "" : " " + register.order();
    return register.type() + order + " at " + register;
  }

  private static Register register(Node keys, Node device) {
    Node order = device.get("byte_order");
    return Register.read(
        keys.only(Register.KEYS),
        order.isBlank() ? ByteOrder.ABCD : Records.read(order, ByteOrder.class));
  }
}
