package rondo.server.replay;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import rondo.config.ConfigException;
import rondo.config.CsvOptions;
import rondo.config.CsvWriter;
import rondo.config.Example;
import rondo.config.Faults;
import rondo.config.Node;
import rondo.config.Origin;
import rondo.config.Records;
import rondo.config.Scenario;
import rondo.math.Numbers;
import rondo.model.Plant;
import rondo.model.Processes;
import rondo.model.Signal;
import rondo.server.field.Channel;
import rondo.server.loop.Wiring;
import rondo.server.plc.Plc;
import rondo.server.report.Chart;
import rondo.server.report.Panel;
import rondo.server.report.Report;
import rondo.server.tag.Tag;
import rondo.server.time.ManualClock;

/** Every loop of a folder replayed over one file, and what came of it. */
public final class Playback {
  private static final String OPEN_LOOP =
      "Open loop: each proposal starts from the recorded outputs, and the record does not answer it. This shows what a controller would have asked for, not how the plant would have fared.";

  private final Path file;
  private final Tape tape;
  private final List<LoopReplay> loops;
  private final List<String> notes = new ArrayList<>(List.of(OPEN_LOOP));

  /** Runs it all. {@code columns} names the column of each tag that is not named like it. */
  public Playback(Example example, Path file, Map<String, String> columns, CsvOptions options) {
    this.file = file;
    var frozen = new ManualClock(0);
    Plc plc = Plc.build(example.server(), example.directory(), frozen, frozen);
    if (plc.loops().isEmpty()) {
      throw new ConfigException(
          example.server().originOf("loops"), "missing; there is nothing to replay");
    }
    tape = new Tape(file, plc.loops(), columns, options);
    List<Scenario.Occurrence> events = example.scenario().timeline();
    loops =
        plc.loops().stream()
            .map(loop -> new LoopReplay(loop, tape, events, drive -> initial(example, drive)))
            .toList();
    example.scenarioName().ifPresent(name -> notes.add("Configured as in scenario " + name + "."));
    example.options().forEach(option -> notes.add("With --set " + option));
    tape.notes.forEach(note -> notes.add("Note: " + note + "."));
    for (LoopReplay replay : loops) {
      notes.add(
          "Loop %s: %d samples, %s%s."
              .formatted(
                  replay.loop.name(),
                  replay.seconds.length,
                  replay.followsRecordedModes() ? "in the modes that it had" : "in Shadow",
                  !replay.failure.isEmpty()
                      ? "; " + replay.failure
                      : isIdle(replay)
                          ? "; none has all its inputs good and within their ranges"
                          : ""));
    }
  }

  /** The folder through the scenario that a simulation's summary beside the file names, if any. */
  public static Example asRecorded(Example example, Path file) {
    Path summary = file.resolveSibling("summary.json");
    if (!file.endsWith("trend.csv")
        || !Files.isRegularFile(summary)
        || !example.has("scenarios.yaml")) {
      return example;
    }
    try {
      String name = new ObjectMapper().readTree(summary.toFile()).path("scenario").asText();
      return example.scenarioNames().contains(name) ? example.withScenario(name) : example;
    } catch (IOException e) {
      throw new ConfigException(
          Origin.of(summary.toString()), "cannot be read; name the scenario with --scenario");
    }
  }

  /** An output before the first write, which a trend's first row already shows. NaN if unknown. */
  private static double initial(Example example, Wiring.Drive drive) {
    if (!(drive.actuator() instanceof Channel channel)) {
      return drive.tag().value();
    }
    if (!example.has("plant.yaml")) {
      return Double.NaN;
    }
    Node keys = example.plant();
    Node given = keys.get("initial").get(drive.tag().name());
    if (!given.isBlank()) {
      return channel.point().quantise(Records.read(given, Double.class));
    }
    Plant plant =
        Faults.placed(
            keys,
            () ->
                Processes.find(Records.read(keys.get("model"), String.class), example.directory())
                    .plant(keys.get("parameters"), example.scenario().seed()));
    int signal = plant.signals().stream().map(Signal::name).toList().indexOf(drive.tag().name());
    return signal < 0 ? Double.NaN : channel.point().quantise(plant.read(signal));
  }

  /** Whether a controller failed, or never got to propose anything. */
  public boolean failed() {
    return loops.stream().anyMatch(replay -> !replay.failure.isEmpty() || isIdle(replay));
  }

  private static boolean isIdle(LoopReplay replay) {
    return Arrays.stream(replay.proposed).flatMapToDouble(Arrays::stream).allMatch(Double::isNaN);
  }

  public void print(PrintWriter out) {
    notes.forEach(out::println);
    comparisons().forEach(row -> out.println("  " + row.get(0) + ": " + row.get(1)));
  }

  private List<List<String>> comparisons() {
    var rows = new ArrayList<List<String>>();
    for (LoopReplay replay : loops) {
      for (int j = 0; j < replay.proposed.length; j++) {
        double[] misses = differences(replay.proposed[j], replay.recorded[j]);
        String text =
            misses.length == 0
                ? "nothing to compare"
                : "proposed differs from recorded by %s rms and %s at most, in %d samples"
                    .formatted(
                        Numbers.brief(
                            Math.sqrt(
                                Arrays.stream(misses)
                                    .map(miss -> miss * miss)
                                    .average()
                                    .orElseThrow())),
                        Numbers.brief(largest(misses)),
                        misses.length);
        if (replay.followsRecordedModes()) {
          text +=
              Arrays.equals(replay.proposed[j], replay.original[j])
                  ? "; the same as the loop proposed then"
                  : "; up to "
                      + Numbers.brief(largest(differences(replay.proposed[j], replay.original[j])))
                      + " from what the loop proposed then";
        }
        rows.add(List.of(replay.loop.wiring().outputs().get(j).tag().name(), text));
      }
    }
    return rows;
  }

  private static double[] differences(double[] a, double[] b) {
    return IntStream.range(0, a.length)
        .mapToDouble(k -> Math.abs(a[k] - b[k]))
        .filter(Double::isFinite)
        .toArray();
  }

  private static double largest(double[] values) {
    return Arrays.stream(values).max().orElse(0);
  }

  /** Writes {@code replay.csv} and {@code replay.html}. */
  public void write(Path directory) throws IOException {
    double[] seconds =
        loops.stream()
            .flatMapToDouble(replay -> Arrays.stream(replay.seconds))
            .sorted()
            .distinct()
            .toArray();
    var names = new ArrayList<>(List.of("time_s"));
    var columns = new ArrayList<>(List.of(seconds));
    var report = new Report("Replay of " + file.getFileName());
    notes.forEach(report::paragraph);
    report.table(List.of("Output", "Comparison"), comparisons());
    for (LoopReplay replay : loops) {
      report.heading("Loop " + replay.loop.name());
      Panel.of(replay.loop).stream()
          .filter(panel -> panel.output() == null)
          .forEach(panel -> report.chart(chart(replay, panel)));
      for (int j = 0; j < replay.proposed.length; j++) {
        Wiring.Drive drive = replay.loop.wiring().outputs().get(j);
        names.addAll(List.of(drive.tag().name(), Tape.proposedColumn(replay.loop, drive)));
        columns.add(spread(replay.recorded[j], replay.seconds, seconds));
        columns.add(spread(replay.proposed[j], replay.seconds, seconds));
        report.chart(
            new Chart("time (s)", drive.tag().spec().unit())
                .line(
                    drive.tag().name() + ", recorded",
                    replay.seconds,
                    replay.recorded[j],
                    Chart.Style.STEPPED)
                .line("proposed", replay.seconds, replay.proposed[j], Chart.Style.DOTTED));
      }
    }
    CsvWriter.write(directory.resolve("replay.csv"), names, columns);
    report.write(directory.resolve("replay.html"));
  }

  private Chart chart(LoopReplay replay, Panel panel) {
    var chart = new Chart("time (s)", panel.unit());
    for (Tag tag : panel.tags()) {
      if (replay.loop.wiring().inputs().containsValue(tag)) {
        chart.line(
            tag.name(),
            tape.seconds,
            IntStream.range(0, tape.seconds.length)
                .mapToDouble(row -> tape.value(tag, row))
                .toArray(),
            panel.setpoints().contains(tag) ? Chart.Style.DASHED : Chart.Style.SOLID);
      }
    }
    return chart;
  }

  /** One loop's values at the times of all, with gaps where it took no sample. */
  private static double[] spread(double[] values, double[] own, double[] all) {
    return Arrays.stream(all)
        .mapToInt(at -> Arrays.binarySearch(own, at))
        .mapToDouble(k -> k < 0 ? Double.NaN : values[k])
        .toArray();
  }
}
