package rondo.server.tools.simulate;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import rondo.config.Scenario;
import rondo.model.Signal;
import rondo.server.api.trend.Panel;
import rondo.server.runtime.tag.Mode;
import rondo.server.runtime.tag.Tag;
import rondo.server.tools.report.Chart;
import rondo.server.tools.report.Chart.Style;
import rondo.server.tools.report.Report;

/** The trends of a report. Several runs share the charts, each in its own colour. */
final class RunCharts {
  private static final int MAX_EVENTS = 40;
  private static final int MAX_LOOPS = 20;

  private record TimeUnit(String label, double seconds) {}

  private final List<RunRecord> runs;
  private final TimeUnit unit;
  private final Map<RunRecord, double[]> times = new HashMap<>();

  /** By section, then by the names of what they show. */
  private final Map<String, Map<String, Chart>> sections = new LinkedHashMap<>();

  RunCharts(List<RunRecord> runs) {
    this.runs = runs;
    double longest = runs.stream().mapToDouble(run -> run.result.plantSeconds()).max().orElse(0);
    unit =
        longest > 4 * 86400
            ? new TimeUnit("d", 86400)
            : longest > 7200
                ? new TimeUnit("h", 3600)
                : longest > 600 ? new TimeUnit("min", 60) : new TimeUnit("s", 1);
    for (RunRecord run : runs) {
      if (!run.trend.rows().isEmpty()) {
        times.put(
            run,
            Arrays.stream(run.column("time_s")).map(seconds -> seconds / unit.seconds()).toArray());
        run.panels.entrySet().stream()
            .limit(MAX_LOOPS)
            .forEach(loop -> loop.getValue().forEach(panel -> draw(run, loop.getKey(), panel)));
      }
    }
    runs.stream().filter(times::containsKey).forEach(this::drawTruth);
  }

  void addTo(Report report) {
    sections.forEach(
        (title, charts) -> {
          report.heading(title);
          charts.values().forEach(report::chart);
        });
    if (runs.stream().anyMatch(run -> run.panels.size() > MAX_LOOPS)) {
      report.paragraph("Only the first " + MAX_LOOPS + " loops are drawn. trend.csv has them all.");
    }
  }

  private void draw(RunRecord run, String loop, Panel panel) {
    String section = "Loop " + loop;
    // Runs are told apart by colour, so they need a chart for each measurement.
    List<List<Tag>> groups =
        runs.size() == 1 || panel.measured().size() < 2
            ? List.of(panel.measured())
            : panel.measured().stream().map(List::of).toList();
    for (List<Tag> measured : groups) {
      List<Tag> shown = new Panel(measured, panel.setpoints(), panel.output()).tags();
      Chart chart = chart(section, shown.get(0).name(), panel.unit(), run, shown);
      int colour = 0;
      for (Tag tag : shown) {
        Style style =
            measured.contains(tag)
                ? Style.SOLID
                : tag.equals(panel.output()) ? Style.STEPPED : Style.DASHED;
        line(
            chart,
            run,
            tag.name(),
            run.column(tag.name()),
            style,
            style == Style.DASHED ? Chart.BLACK : colour++);
      }
      Tag output = panel.output();
      if (output != null) {
        double[] proposed =
            run.during(Mode.SHADOW, loop, run.column(loop + ".Proposed." + output.name()));
        if (Arrays.stream(proposed).anyMatch(Double::isFinite)) {
          line(chart, run, "proposed in Shadow", proposed, Style.DOTTED, 2);
        }
      }
    }
  }

  private void drawTruth(RunRecord run) {
    for (Signal signal : new PlantDescription(run.example).signals(Signal.Role.TRUTH)) {
      if (run.trend.names().contains(signal.name())) {
        line(
            chart("What only the simulator knows", signal.name(), signal.unit(), run, List.of()),
            run,
            signal.name(),
            run.column(signal.name()),
            Style.SOLID,
            0);
      }
    }
  }

  /** A new chart gets the limits and events of the first run to use it. */
  private Chart chart(String section, String key, String yUnit, RunRecord run, List<Tag> tags) {
    return sections
        .computeIfAbsent(section, unused -> new LinkedHashMap<>())
        .computeIfAbsent(
            key,
            unused -> {
              var chart = new Chart("time, " + unit.label(), yUnit);
              var limits = new LinkedHashMap<Double, String>();
              for (Tag tag : tags) {
                run.limits
                    .getOrDefault(tag.name(), Map.of())
                    .forEach((level, y) -> limits.put(y, level.key()));
              }
              if (tags.size() == 1 && tags.get(0).spec().range().isFinite()) {
                limits.put(tags.get(0).spec().range().low(), "min");
                limits.put(tags.get(0).spec().range().high(), "max");
              }
              limits.forEach((y, label) -> chart.limit(label, y));
              List<Scenario.Occurrence> timeline = run.example.scenario().timeline();
              for (Scenario.Occurrence at :
                  timeline.size() <= MAX_EVENTS ? timeline : List.<Scenario.Occurrence>of()) {
                chart.event(
                    "event " + (run.example.scenario().events().indexOf(at.event()) + 1),
                    at.atNs() / 1e9 / unit.seconds());
              }
              return chart;
            });
  }

  private void line(Chart chart, RunRecord run, String name, double[] y, Style style, int colour) {
    double[] x = requireNonNull(times.get(run));
    boolean alone = runs.size() == 1;
    chart.line(
        alone ? name : name + ", " + run.result.scenario(),
        x,
        y,
        style,
        alone ? colour : runs.indexOf(run));
  }
}
