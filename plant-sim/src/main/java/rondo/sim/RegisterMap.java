package rondo.sim;

import com.digitalpetri.modbus.ExceptionCode;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import rondo.config.Faults;
import rondo.config.InvalidKey;
import rondo.math.Numbers;
import rondo.model.Signal;
import rondo.wire.Register;
import rondo.wire.Table;

/** The plant's signals as Modbus tables. Only mapped addresses exist. */
final class RegisterMap {
  /** A request that gets an exception reply. */
  static final class Refusal extends Exception {
    final ExceptionCode code;

    Refusal(ExceptionCode code) {
      super(code.name(), null, false, false);
      this.code = code;
    }
  }

  private record Entry(Register register, Signal signal, int index) {}

  private final Simulation simulation;
  private final List<Entry> entries = new ArrayList<>();

  RegisterMap(PlantConfig config, Simulation simulation) {
    this.simulation = simulation;
    var faults = new Faults();
    config
        .registers()
        .forEach(
            (name, node) ->
                faults.check(
                    node, () -> add(name, Register.read(node, config.modbus().byteOrder()))));
    faults.throwIfAny();
    entries.sort(
        Comparator.comparing((Entry entry) -> entry.register().table())
            .thenComparingInt(entry -> entry.register().start()));
  }

  private void add(String name, Register register) {
    InvalidKey.requireKnown(
        "", "signal", name, simulation.signals().stream().map(Signal::name).toList());
    int index = simulation.indexOf(name);
    Signal signal = simulation.signals().get(index);
    InvalidKey.require(
        signal.role() != Signal.Role.TRUTH,
        "",
        "no sensor measures this signal, so it cannot have a register; remove it");
    InvalidKey.require(
        signal.role() != Signal.Role.MANIPULATED || register.table().isWritable(),
        "address",
        "a manipulated signal must be writable; use a holding register or a coil");
    for (Entry other : entries) {
      InvalidKey.require(
          !register.overlaps(other.register()),
          "address",
          "overlaps " + other.signal().name() + "; move one of them");
    }
    entries.add(new Entry(register, signal, index));
  }

  int[] read(Table table, int start, int count) throws Refusal {
    List<Entry> touched = covering(table, start, count);
    double[] values = simulation.snapshot();
    int first = touched.get(0).register().start();
    int[] words = new int[touched.get(touched.size() - 1).register().end() - first];
    for (Entry entry : touched) {
      Register register = entry.register();
      register.encode(shown(register, entry.signal(), values[entry.index()]), words, first);
    }
    return Arrays.copyOfRange(words, start - first, start - first + count);
  }

  /** A counter has no upper end, and rolls over as a PLC's does. */
  static double shown(Register register, Signal signal, double value) {
    boolean rollsOver =
        Double.isInfinite(signal.range().high())
            && !register.type().isFloat()
            && register.scale() == 1;
    return rollsOver ? value % (register.coding().range().high() + 1) : value;
  }

  /** Writes all of the values or none: each must be manipulated, whole and finite. */
  void write(Table table, int start, int[] words) throws Refusal {
    var values = new HashMap<Integer, Double>();
    for (Entry entry : covering(table, start, words.length)) {
      Register register = entry.register();
      boolean manipulated = entry.signal().role() == Signal.Role.MANIPULATED;
      if (register.isPartial() && !manipulated) {
        continue; // it only shares the register with what is written
      }
      if (!manipulated || register.start() < start || register.end() > start + words.length) {
        throw new Refusal(ExceptionCode.ILLEGAL_DATA_ADDRESS);
      }
      double value = register.decode(words, start);
      if (!Double.isFinite(value)) {
        throw new Refusal(ExceptionCode.ILLEGAL_DATA_VALUE);
      }
      values.put(entry.index(), value);
    }
    simulation.write(values);
  }

  private List<Entry> covering(Table table, int start, int count) throws Refusal {
    var touched = new ArrayList<Entry>();
    int next = start;
    for (Entry entry : entries) {
      Register register = entry.register();
      if (register.table() == table
          && register.start() < start + count
          && register.start() <= next
          && start < register.end()) {
        touched.add(entry);
        next = Math.max(next, register.end());
      }
    }
    if (next < start + count) {
      throw new Refusal(ExceptionCode.ILLEGAL_DATA_ADDRESS);
    }
    return touched;
  }

  void print(PrintWriter out) {
    String format = "%-15s %-8s %-6s %-24s %-10s %s%n";
    out.printf(format, "address", "type", "order", "signal", "unit", "access");
    for (Entry entry : entries) {
      Register register = entry.register();
      String access =
          entry.signal().role() == Signal.Role.MANIPULATED
              ? "write" + (entry.signal().range().isFinite() ? " " + entry.signal().range() : "")
              : "read";
      if (register.scale() != 1 || register.offset() != 0) {
        access +=
            "; raw * " + Numbers.exact(register.scale()) + " + " + Numbers.exact(register.offset());
      }
      out.printf(
          format,
          register,
          register.type(),
          register.order(),
          entry.signal().name(),
          entry.signal().unit(),
          access);
    }
    out.flush();
  }
}
