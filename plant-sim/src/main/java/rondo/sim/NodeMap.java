package rondo.sim;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import rondo.config.InvalidKey;
import rondo.config.Node;
import rondo.config.Origin;
import rondo.config.Records;
import rondo.model.Signal;
import rondo.wire.DataType;
import rondo.wire.Register;

/**
 * The plant's signals as OPC UA variables. One that has a register has that register's type and raw
 * number, as in a PLC that serves the same memory in both protocols; any other is a Double.
 */
final class NodeMap {
  /** {@code identifier} is as in {@code s=Name}; {@code index} is the signal's place. */
  record Entry(String identifier, Signal signal, int index, @Nullable Register register) {
    DataType type() {
      return register == null ? DataType.FLOAT64 : register.type();
    }

    double toRaw(double value) {
      return register == null
          ? value
          : register
              .coding()
              .scaling()
              .toRaw(register.quantise(RegisterMap.shown(register, signal, value)));
    }

    double toValue(double raw) {
      return register == null ? raw : register.coding().scaling().toValue(raw);
    }
  }

  private static final Pattern IDENTIFIER = Pattern.compile("s=.+|i=\\d{1,9}");

  final PlantConfig.OpcUa settings;
  final List<Entry> entries = new ArrayList<>();

  /** Throws {@link InvalidKey} for a key of {@code plant.yaml}. */
  NodeMap(PlantConfig config, List<Signal> signals) {
    settings =
        config.opcua() != null
            ? config.opcua()
            : Records.read(new Node.Blank(Origin.of("opcua")), PlantConfig.OpcUa.class);
    var identifiers = new HashSet<String>();
    for (int i = 0; i < signals.size(); i++) {
      Signal signal = signals.get(i);
      String identifier = settings.nodes().getOrDefault(signal.name(), "s=" + signal.name());
      String key = "opcua.nodes." + signal.name();
      if (signal.role() != Signal.Role.TRUTH) {
        InvalidKey.require(
            IDENTIFIER.matcher(identifier).matches(), key, "expected s=TEXT or i=NUMBER");
        InvalidKey.require(identifiers.add(identifier), key, "another signal is " + identifier);
        entries.add(new Entry(identifier, signal, i, config.register(signal.name()).orElse(null)));
      }
    }
    List<String> names = entries.stream().map(entry -> entry.signal().name()).toList();
    for (String name : settings.nodes().keySet()) {
      InvalidKey.requireKnown("opcua.nodes." + name, "signal", name, names);
    }
  }

  void print(PrintWriter out) {
    for (Entry entry : entries) {
      out.printf(
          "%-50s %-8s %s%n",
          "nsu=" + settings.namespace() + ";" + entry.identifier(),
          entry.type(),
          entry.signal().role() == Signal.Role.MANIPULATED ? "write" : "read");
    }
    out.flush();
  }
}
