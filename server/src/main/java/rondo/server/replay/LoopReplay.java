package rondo.server.replay;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import rondo.config.Node;
import rondo.config.Records;
import rondo.config.Scenario;
import rondo.config.Tunable;
import rondo.control.Configured;
import rondo.control.Frame;
import rondo.control.Port;
import rondo.math.Numbers;
import rondo.math.Range;
import rondo.server.loop.Loop;
import rondo.server.loop.Wiring;
import rondo.server.tag.Mode;
import rondo.server.tag.Tag;
import rondo.server.tag.TagSpec;

/**
 * One loop's controller, run over a tape. It is told that the recorded outputs were applied. If the
 * tape is of this very loop at work, it takes the modes that it had; otherwise it is in Shadow.
 */
final class LoopReplay {
  /** As for a live tag: a reading this far beyond its range, as a share of the span, is bad. */
  private static final double OVER_RANGE = 0.05;

  final Loop loop;
  final double[] seconds;

  /** By output, then by sample; NaN where there is none. */
  final double[][] proposed;

  /** What was applied from that sample on. */
  final double[][] recorded;

  /** What the loop proposed at the time, if the tape says. */
  final double[][] original;

  /** The controller's first failure, or empty. */
  String failure = "";

  private final Tape tape;
  private final List<Wiring.Drive> drives;
  private final ToDoubleFunction<Wiring.Drive> initial;
  private final Frame frame;
  private final long[] releasesNs;
  private final int[] rows;
  private final Optional<double[]> modes;
  private Configured<?> configured;
  private int previous = -1;
  private boolean started;

  /** {@code initial} gives an output as it was before a simulated run, or NaN. */
  LoopReplay(
      Loop loop,
      Tape tape,
      List<Scenario.Occurrence> events,
      ToDoubleFunction<Wiring.Drive> initial) {
    this.initial = initial;
    this.loop = loop;
    this.tape = tape;
    configured = loop.configured();
    drives = loop.wiring().outputs();
    frame = new Frame(configured.controller().declaration());
    releasesNs = Releases.ofNs(loop, tape);
    seconds = Arrays.stream(releasesNs).mapToDouble(ns -> ns / 1e9).toArray();
    rows =
        Arrays.stream(seconds)
            .mapToInt(at -> tape.rowAt(at, loop.config().periodNs() / 1e9))
            .toArray();
    original =
        drives.stream()
            .map(drive -> sampled(tape.own(Tape.proposedColumn(loop, drive))))
            .toArray(double[][]::new);
    boolean computed =
        Arrays.stream(original).flatMapToDouble(Arrays::stream).anyMatch(Double::isFinite);
    modes =
        tape.own(Tape.modeColumn(loop))
            .filter(column -> computed)
            .map(column -> sampled(Optional.of(column)));
    proposed = drives.stream().map(drive -> sampled(Optional.empty())).toArray(double[][]::new);
    recorded =
        drives.stream()
            .map(
                drive ->
                    Arrays.stream(rows).mapToDouble(row -> tape.value(drive.tag(), row)).toArray())
            .toArray(double[][]::new);

    Deque<Scenario.Occurrence> due = new ArrayDeque<>(events);
    for (int k = 0; k < rows.length; k++) {
      while (!due.isEmpty() && due.getFirst().atNs() <= releasesNs[k]) {
        retune(due.removeFirst().event().write().asMap());
      }
      sample(k);
    }
  }

  boolean followsRecordedModes() {
    return modes.isPresent();
  }

  private double[] sampled(Optional<double[]> column) {
    return Arrays.stream(rows)
        .mapToDouble(row -> row == Tape.NO_ROW || column.isEmpty() ? Double.NaN : column.get()[row])
        .toArray();
  }

  /** A row shows what was written at its instant, so a sample then finds the row before. */
  private double applied(Wiring.Drive drive, int k, Mode mode) {
    int row = rows[k];
    boolean written =
        drive.readback().equals(drive.tag()) && (modes.isEmpty() || mode == Mode.AUTO);
    double shown = tape.value(drive.readback(), row);
    if (!written || Double.isNaN(shown) || !tape.isAt(row, seconds[k])) {
      return shown;
    }
    double before =
        row > 0
            ? tape.value(drive.tag(), row - 1)
            : modes.isPresent() ? initial.applyAsDouble(drive) : shown;
    return Double.isNaN(before) ? shown : before;
  }

  private void retune(Map<String, Node> writes) {
    for (Tunable tunable : configured.tunables()) {
      Node value = writes.get("Loops." + loop.name() + ".Tuning." + tunable.path());
      if (value != null) {
        boolean isFlag = tunable.kind() == Tunable.Kind.BOOLEAN;
        configured =
            configured.with(
                tunable,
                isFlag
                    ? (Records.read(value, Boolean.class) ? 1 : 0)
                    : Records.read(value, Double.class));
        configured.retune();
      }
    }
  }

  private void sample(int k) {
    double number = modes.map(column -> column[k]).orElse((double) Mode.SHADOW.number());
    Mode mode =
        Arrays.stream(Mode.values())
            .filter(one -> one.number() == number)
            .findFirst()
            .orElse(Mode.OFF);
    boolean computes = mode == Mode.AUTO || mode == Mode.SHADOW;
    if (mode == Mode.OFF) {
      previous = -1;
      return;
    }
    boolean lostAtTheTime = modes.isPresent() && computes && Double.isNaN(original[0][k]);
    if (lostAtTheTime || !fill(k, mode)) {
      return;
    }
    long elapsedNs = previous < 0 ? loop.config().periodNs() : releasesNs[k] - releasesNs[previous];
    for (Wiring.Drive drive : drives) {
      double maxMove =
          drive.ratePerSecond() * (double) Math.min(loop.config().periodNs(), elapsedNs) / 1e9;
      frame.putMove(drive.port(), maxMove, drive.actuator().resolution(frame.value(drive.port())));
    }
    frame.begin(seconds[k], elapsedNs / 1e9, mode == Mode.AUTO);
    try {
      call(k, computes);
      previous = k;
    } catch (RuntimeException e) {
      failure =
          failure.isEmpty()
              ? "at " + Numbers.brief(seconds[k]) + " s the controller failed with " + e
              : failure;
      previous = -1;
    }
  }

  private void call(int k, boolean computes) {
    if (previous < 0 && started) {
      configured.controller().restart();
    }
    started = true;
    if (!computes) {
      configured.controller().track(frame);
      return;
    }
    configured.controller().step(frame);
    if (frame.givenUp() != null) {
      failure =
          failure.isEmpty()
              ? "at " + Numbers.brief(seconds[k]) + " s the controller gave up: " + frame.givenUp()
              : failure;
      return;
    }
    for (int j = 0; j < drives.size(); j++) {
      proposed[j][k] = guarded(drives.get(j));
    }
  }

  /** False if an input that the controller needs is bad. */
  private boolean fill(int k, Mode mode) {
    boolean good = true;
    for (var input : loop.wiring().inputs().entrySet()) {
      Range range = input.getValue().spec().range();
      double value = tape.value(input.getValue(), rows[k]);
      boolean plausible = Math.abs(value - range.clamp(value)) <= OVER_RANGE * range.span();
      good &= plausible || input.getKey().role() == Port.Role.OPTIONAL_MEASUREMENT;
      put(input.getKey(), input.getValue(), plausible ? value : Double.NaN);
    }
    loop.wiring().generated().forEach((port, tag) -> put(port, tag, Double.NaN));
    for (Wiring.Drive drive : drives) {
      put(drive.port(), drive.tag(), applied(drive, k, mode));
      good &= !Double.isNaN(frame.value(drive.port()));
    }
    return good;
  }

  private void put(Port port, Tag tag, double value) {
    frame.putValue(port, value);
    frame.putRange(port, tag.spec().range());
  }

  /** The result as the output guard would let it through. */
  private double guarded(Wiring.Drive drive) {
    double result = frame.result(drive.port());
    if (!Double.isFinite(result)) {
      throw new ArithmeticException(result + " for " + drive.port().name());
    }
    Double failSafe = drive.failSafe();
    if (frame.isMadeSafe() && failSafe != null) {
      return failSafe;
    }
    double value =
        Math.max(frame.lowest(drive.port()), Math.min(frame.highest(drive.port()), result));
    return drive.tag().spec().type() == TagSpec.Type.BOOLEAN ? Math.rint(value) : value;
  }
}
