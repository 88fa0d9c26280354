package rondo.server.cli;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import rondo.config.Fault;
import rondo.config.Node;
import rondo.config.Records;
import rondo.wire.ByteOrder;
import rondo.wire.Register;

/**
 * Compares the server's Modbus tags with the simulator's registers. A difference is no fault, as
 * the server may be set up for the real plant, but a simulation would then read the wrong values.
 */
final class RegisterCheck {
  private RegisterCheck() {}

  /** A warning for each tag that differs. Both files must be valid. */
  static List<Fault> differences(Node server, Node plant) {
    var registers = new LinkedHashMap<String, Register>();
    plant
        .get("registers")
        .asMap()
        .forEach((name, keys) -> registers.put(name, register(keys, plant.get("modbus"))));
    var warnings = new ArrayList<Fault>();
    for (var tag : server.get("tags").asMap().entrySet()) {
      Node keys = tag.getValue();
      if (keys.get("device") instanceof Node.Scalar name) {
        Node device = server.get("devices").get(name.text());
        if (device.get("driver") instanceof Node.Scalar driver && driver.text().equals("modbus")) {
          difference(tag.getKey(), register(keys, device), registers)
              .ifPresent(text -> warnings.add(new Fault(keys.origin(), text)));
        }
      }
    }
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
        .map(RegisterCheck::layout)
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
