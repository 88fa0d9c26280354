package rondo.server.tools.replay;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import rondo.config.Example;
import rondo.math.Numbers;
import rondo.server.runtime.device.Channel;
import rondo.server.runtime.loop.IoMap;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.tag.Mode;
import rondo.server.runtime.tag.Quality;
import rondo.server.runtime.tag.Tag;
import rondo.server.tools.simulate.PlantDescription;

/**
 * One loop under a {@link ReplayRunner}, and what it proposed. It is told that the recorded outputs
 * were applied. If the tape is of this very loop at work, it takes the modes that it had; otherwise
 * it is in Shadow.
 */
final class LoopReplay {
  final Loop loop;
  final List<Output> outputs;

  private final RecordedTrend trend;
  private final String modeColumn;
  private final boolean followsModes;
  private final List<Double> seconds = new ArrayList<>();

  /** The row of each sample. */
  private final List<Integer> rows = new ArrayList<>();

  private String failure = "";
  private String firstLapse = "";
  private int lapses;

  LoopReplay(Loop loop, RecordedTrend trend, Example example) {
    this.loop = loop;
    this.trend = trend;
    modeColumn = RecordedTrend.modeColumn(loop);
    List<IoMap.Output> drives = loop.ioMap().outputs();
    outputs =
        IntStream.range(0, drives.size())
            .mapToObj(j -> new Output(drives.get(j), loop.tags().proposed.get(j)))
            .toList();
    followsModes =
        IntStream.range(0, trend.seconds.length)
            .anyMatch(row -> proposedThen(row) && recordedMode(row).isPresent());
    if (followsModes) {
      var plant = new PlantDescription(example);
      outputs.forEach(output -> output.initial = initial(output.drive, plant));
    }
  }

  /** An output before the first write, which a trend's first row already shows. NaN if unknown. */
  private static double initial(IoMap.Output drive, PlantDescription plant) {
    if (!(drive.actuator() instanceof Channel channel)) {
      return drive.tag().value();
    }
    double value = plant.initial(drive.tag().name());
    return Double.isNaN(value) ? value : channel.point().coding().quantise(value);
  }

  /** Gives a tag a recorded value. */
  static void show(Tag tag, double value) {
    if (tag.source() != null ? Double.isFinite(value) : tag.spec().range().contains(value)) {
      tag.set(value);
    } else {
      tag.setBad(Quality.SENSOR_FAILURE, "has no value within its range");
    }
  }

  private boolean proposedThen(int row) {
    return outputs.stream().anyMatch(output -> Double.isFinite(trend.own(output.column, row)));
  }

  private Optional<Mode> recordedMode(int row) {
    double number = trend.own(modeColumn, row);
    return Arrays.stream(Mode.values()).filter(mode -> mode.number() == number).findFirst();
  }

  private Mode mode() {
    return Mode.of(loop.tags().actualMode.value());
  }

  /** Puts the loop in the mode in which it took its sample, with the outputs that it found. */
  void prepare(double atSeconds, int row) {
    if (!followsModes) {
      request(Mode.SHADOW);
    }
    if (!trend.isAt(row, atSeconds)) {
      return;
    }
    if (followsModes) {
      // A row shows the mode after its sample, which may itself have shed the loop or resumed it.
      recordedMode(row)
          .filter(mode -> proposedThen(row) || mode == Mode.OFF || mode == Mode.MANUAL)
          .ifPresent(this::request);
    }
    if (!followsModes || mode() == Mode.AUTO) {
      outputs.forEach(output -> output.rewind(row));
    }
  }

  private void request(Mode mode) {
    // A shed that the record cannot explain, as after a write that failed, tracks as Manual does.
    Mode wanted = mode == Mode.SHED ? Mode.MANUAL : mode;
    if (mode() != mode && mode() != wanted) {
      loop.reset();
      loop.request(wanted);
    }
  }

  /** Runs what is due, and gives when the loop is due again. */
  long run(double atSeconds, int row) {
    for (Output output : outputs) { // what it wrote went nowhere, and the record says what did
      output.drive.actuator().cancel();
      output.drive.actuator().adopt(output.drive.tag().value());
    }
    long samples = loop.samples();
    double runs = loop.tags().runs.value();
    boolean computes = mode() == Mode.AUTO || mode() == Mode.SHADOW;
    long dueNs = loop.runDue();

    if (loop.samples() != samples) {
      record(atSeconds, row, computes, loop.tags().runs.value() != runs);
    }
    // An inner loop follows the setpoint that was recorded, not the one proposed.
    outputs.forEach(output -> show(output.drive.tag(), trend.value(output.drive.tag(), row)));
    if (followsModes && trend.isAt(row, atSeconds)) {
      recordedMode(row).ifPresent(this::request);
    }
    return dueNs;
  }

  private void record(double atSeconds, int row, boolean computes, boolean stepped) {
    seconds.add(atSeconds);
    rows.add(row);
    outputs.forEach(
        output ->
            output.proposals.add(output.proposal.isGood() ? output.proposal.value() : Double.NaN));
    if ((computes || proposedThen(row))
        && outputs.stream().anyMatch(output -> !output.proposal.isGood())) {
      String why = "at " + Numbers.brief(atSeconds) + " s (" + loop.tags().status.text() + ")";
      firstLapse = lapses++ == 0 ? why : firstLapse;
      failure = failure.isEmpty() && computes && stepped ? why : failure;
    }
  }

  /** The time of each sample. */
  double[] seconds() {
    return seconds.stream().mapToDouble(at -> at).toArray();
  }

  /** Whether the controller failed, or never got to propose anything. */
  boolean failed() {
    return !failure.isEmpty()
        || outputs.stream()
            .flatMap(output -> output.proposals.stream())
            .allMatch(value -> value.isNaN());
  }

  String summary() {
    return "Loop %s: %d samples, %s%s%s."
        .formatted(
            loop.name(),
            seconds.size(),
            followsModes ? "in the modes that it had" : "in Shadow",
            lapses == 0 ? "" : "; " + lapses + " gave no proposal, the first " + firstLapse,
            failure.isEmpty() || failure.equals(firstLapse)
                ? ""
                : "; the controller first failed " + failure);
  }

  /** One output at each of the loop's samples; NaN where it has no value. */
  final class Output {
    final IoMap.Output drive;
    private final Tag proposal;
    private final String column;
    private final List<Double> proposals = new ArrayList<>();
    private double initial = Double.NaN;

    private Output(IoMap.Output drive, Tag proposal) {
      this.drive = drive;
      this.proposal = proposal;
      column = RecordedTrend.proposedColumn(loop, drive);
    }

    /** A row shows what was written at its instant, so a sample then finds the row before. */
    private void rewind(int row) {
      double before = row > 0 ? trend.value(drive.tag(), row - 1) : initial;
      if (drive.tag().isGood() && !Double.isNaN(before)) {
        show(drive.tag(), before);
      }
    }

    double[] proposed() {
      return proposals.stream().mapToDouble(value -> value).toArray();
    }

    /** What was applied from each sample on. */
    double[] recorded() {
      return rows.stream().mapToDouble(row -> trend.value(drive.tag(), row)).toArray();
    }

    String comparison() {
      return Differences.fromRecord(proposed(), recorded())
          + (followsModes
              ? "; "
                  + Differences.fromOriginal(
                      proposed(),
                      rows.stream().mapToDouble(row -> trend.own(column, row)).toArray())
              : "");
    }
  }
}
