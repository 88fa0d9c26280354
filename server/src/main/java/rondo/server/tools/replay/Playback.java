package rondo.server.tools.replay;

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
import rondo.config.Example;
import rondo.csv.CsvOptions;
import rondo.csv.CsvWriter;
import rondo.server.api.trend.Panel;
import rondo.server.platform.time.ManualClock;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.tag.Tag;
import rondo.server.tools.report.Chart;
import rondo.server.tools.report.Report;

/** Every loop of a folder replayed over one file, and what came of it. */
public final class Playback {
  private static final String OPEN_LOOP =
      "Open loop: each proposal starts from the recorded outputs, and the record does not answer it. This shows what a controller would have asked for, not how the plant would have fared.";

  private final Path file;
  private final RecordedTrend trend;
  private final List<LoopReplay> loops;
  private final List<String> notes = new ArrayList<>(List.of(OPEN_LOOP));

  /** Runs it all. {@code columns} names the column of each tag that is not named like it. */
  public Playback(Example example, Path file, Map<String, String> columns, CsvOptions options) {
    this.file = file;
    var clock = new ManualClock(0);
    Plc plc = new Plc(example.server(), example.directory(), clock, clock);
    if (plc.loops().isEmpty()) {
      throw new ConfigException(
          example.server().originOf("loops"), "missing; there is nothing to replay");
    }
    trend = new RecordedTrend(file, plc.loops(), columns, options);
    loops = new ReplayRunner(example, plc, clock, trend).play();
    example.scenarioName().ifPresent(name -> notes.add("Configured as in scenario " + name + "."));
    example.options().forEach(option -> notes.add("With --set " + option));
    trend.notes.forEach(note -> notes.add("Note: " + note + "."));
    loops.forEach(replay -> notes.add(replay.summary()));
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
      throw new ConfigException(summary, "cannot be read; name the scenario with --scenario");
    }
  }

  /** Whether a controller failed, or never got to propose anything. */
  public boolean failed() {
    return loops.stream().anyMatch(LoopReplay::failed);
  }

  public void print(PrintWriter out) {
    notes.forEach(out::println);
    comparisons().forEach(row -> out.println("  " + row.get(0) + ": " + row.get(1)));
  }

  private List<List<String>> comparisons() {
    var rows = new ArrayList<List<String>>();
    for (LoopReplay replay : loops) {
      for (LoopReplay.Output output : replay.outputs) {
        rows.add(List.of(output.drive.tag().name(), output.comparison()));
      }
    }
    return rows;
  }

  /** Writes {@code replay.csv} and {@code replay.html}. */
  public void write(Path directory) throws IOException {
    double[] seconds =
        loops.stream()
            .flatMapToDouble(replay -> Arrays.stream(replay.seconds()))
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
      double[] own = replay.seconds();
      for (LoopReplay.Output output : replay.outputs) {
        Tag tag = output.drive.tag();
        names.addAll(List.of(tag.name(), RecordedTrend.proposedColumn(replay.loop, output.drive)));
        columns.add(spread(output.recorded(), own, seconds));
        columns.add(spread(output.proposed(), own, seconds));
        report.chart(
            new Chart("time, s", tag.spec().unit())
                .line(tag.name() + ", recorded", own, output.recorded(), Chart.Style.STEPPED)
                .line("proposed", own, output.proposed(), Chart.Style.DOTTED));
      }
    }
    CsvWriter.write(directory.resolve("replay.csv"), names, columns);
    report.write(directory.resolve("replay.html"));
  }

  private Chart chart(LoopReplay replay, Panel panel) {
    var chart = new Chart("time, s", panel.unit());
    for (Tag tag : panel.tags()) {
      if (replay.loop.ioMap().inputs().containsValue(tag)) {
        chart.line(
            tag.name(),
            trend.seconds,
            IntStream.range(0, trend.seconds.length)
                .mapToDouble(row -> trend.value(tag, row))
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
