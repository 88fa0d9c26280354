package rondo.server.drivers.modbus;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import rondo.server.drivers.common.Dialogue;
import rondo.server.drivers.common.Line;
import rondo.server.drivers.common.TcpLine;

/** The serial ports and connections that units share, while any unit uses them. */
final class Buses {
  private static final int EXIT_LOOKS = 300;
  private static final long LOOK_NS = 100_000_000;

  /** {@code form} is what its units must agree on. */
  private record Bus(Dialogue dialogue, Object form, Set<Object> units) {}

  private static final Map<String, Bus> OPEN = new HashMap<>();

  private Buses() {}

  static Dialogue dialogue(ModbusSettings settings) {
    ModbusSettings.Serial serial = settings.serial();
    Line line =
        serial != null
            ? new SerialLine(serial)
            : new TcpLine(requireNonNull(settings.host()), settings.port());
    return new Dialogue(line, () -> true);
  }

  static synchronized Dialogue join(Object unit, ModbusSettings settings) throws IOException {
    ModbusSettings.Serial serial = settings.serial();
    Object form =
        serial == null
            ? settings.isRtu()
            : List.of(serial.baud(), serial.parity(), serial.stopBits());
    // A link may have come to lead to another port, as when an adapter is plugged in again.
    String name = settings.line();
    if (!(OPEN.containsKey(name) && OPEN.get(name).units().contains(unit))) {
      leave(unit);
    }
    Bus bus =
        OPEN.computeIfAbsent(name, unused -> new Bus(dialogue(settings), form, new HashSet<>()));
    Dialogue.expect(
        bus.form().equals(form),
        "another device uses this line with other settings; give both the same "
            + (serial == null ? "framing" : "serial"));
    bus.units().add(unit);
    return bus.dialogue();
  }

  static synchronized void leave(Object unit) {
    for (Bus bus : List.copyOf(OPEN.values())) {
      if (bus.units().remove(unit) && bus.units().isEmpty()) {
        bus.dialogue().disconnect();
        OPEN.values().remove(bus);
      }
    }
  }

  /** Waits for every unit to leave, but for no more than half a minute. */
  static void awaitNone() {
    for (int i = 0; i < EXIT_LOOKS && !isEmpty(); i++) {
      LockSupport.parkNanos(LOOK_NS);
    }
  }

  private static synchronized boolean isEmpty() {
    return OPEN.isEmpty();
  }
}
