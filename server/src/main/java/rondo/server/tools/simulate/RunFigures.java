package rondo.server.tools.simulate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import rondo.math.Range;
import rondo.server.api.trend.Panel;
import rondo.server.runtime.tag.Mode;
import rondo.server.runtime.tag.Tag;

/** The figures by which tunings are compared. Each method gives the rows of a table. */
final class RunFigures {
  static final List<String> ERRORS =
      List.of(
          "Measured less setpoint, in Auto",
          "Unit",
          "Mean",
          "RMS",
          "Lowest",
          "Highest",
          "IAE, unit × s");
  static final List<String> TRAVEL =
      List.of("Output", "Unit", "Travel", "Mean", "Lowest", "Highest", "On a bound, s");
  static final List<String> STEPS =
      List.of("Loop", "Ends as", "Steps", "Overruns", "Median step, ms", "Longest step, ms");

  private RunFigures() {}

  static List<List<?>> errors(RunRecord run) {
    var rows = new ArrayList<List<?>>();
    run.panels.forEach(
        (loop, panels) -> {
          for (Panel panel : panels) {
            if (!panel.measured().isEmpty() && !panel.setpoints().isEmpty()) {
              error(run, loop, panel).ifPresent(rows::add);
            }
          }
        });
    return rows;
  }

  /** Several measurements under one setpoint share a limit, so their highest counts. */
  private static Optional<List<?>> error(RunRecord run, String loop, Panel panel) {
    List<double[]> measured = panel.measured().stream().map(tag -> run.column(tag.name())).toList();
    double[] setpoint = run.column(panel.setpoints().get(0).name());
    double[] seconds = run.column("time_s");
    double[] error = new double[seconds.length];
    Arrays.setAll(
        error,
        i -> measured.stream().mapToDouble(column -> column[i]).max().orElseThrow() - setpoint[i]);
    double[] inAuto = run.during(Mode.AUTO, loop, error);
    Statistic.Window good = good(seconds, inAuto);
    if (good.values().length == 0) {
      return Optional.empty();
    }
    double iae =
        IntStream.range(1, seconds.length)
            .mapToDouble(i -> Math.abs(inAuto[i - 1]) * (seconds[i] - seconds[i - 1]))
            .filter(Double::isFinite)
            .sum();
    String name =
        measured.size() == 1
            ? panel.measured().get(0).name()
            : "highest of " + measured.size() + " measurements";
    var row =
        new ArrayList<Object>(
            List.of(name + " − " + panel.setpoints().get(0).name(), panel.unit()));
    Stream.of(Statistic.MEAN, Statistic.RMS, Statistic.MIN, Statistic.MAX)
        .forEach(statistic -> row.add(statistic.of(good, Range.ANY)));
    row.add(iae);
    return Optional.of(row);
  }

  static List<List<?>> travel(RunRecord run) {
    var rows = new ArrayList<List<?>>();
    for (Tag output :
        run.panels.values().stream()
            .flatMap(List::stream)
            .map(Panel::output)
            .filter(Objects::nonNull)
            .toList()) {
      Statistic.Window good = good(run.column("time_s"), run.column(output.name()));
      double[] u = good.values();
      if (u.length > 0) {
        Range range = output.spec().range();
        var row = new ArrayList<Object>(List.of(output.name(), output.spec().unit()));
        row.add(IntStream.range(1, u.length).mapToDouble(i -> Math.abs(u[i] - u[i - 1])).sum());
        Stream.of(Statistic.MEAN, Statistic.MIN, Statistic.MAX)
            .forEach(statistic -> row.add(statistic.of(good, range)));
        row.add(range.isFinite() ? Statistic.TIME_ON_BOUND.of(good, range) : Double.NaN);
        rows.add(row);
      }
    }
    return rows;
  }

  static List<List<?>> steps(RunRecord run) {
    var rows = new ArrayList<List<?>>();
    for (var entry : run.result.loops().entrySet()) {
      Result.LoopFigures loop = entry.getValue();
      rows.add(
          List.of(
              entry.getKey(),
              loop.status(),
              loop.steps(),
              loop.overruns(),
              loop.medianMs(),
              loop.maxMs()));
    }
    return rows;
  }

  private static Statistic.Window good(double[] seconds, double[] values) {
    int[] kept =
        IntStream.range(0, values.length).filter(i -> Double.isFinite(values[i])).toArray();
    return new Statistic.Window(
        0,
        Arrays.stream(kept).mapToDouble(i -> seconds[i]).toArray(),
        Arrays.stream(kept).mapToDouble(i -> values[i]).toArray());
  }
}
