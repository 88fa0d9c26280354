package rondo;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import org.openjdk.jmh.util.Statistics;
import rondo.control.ScenarioBenchmark;
import rondo.control.imc.ImcBenchmark;
import rondo.control.mpc.MpcBenchmark;
import rondo.math.MpcProblem;
import rondo.math.QpBenchmark;

/**
 * Runs the JMH benchmarks, each in a JVM of its own, and prints a line for each. The property
 * {@code only} picks those whose names start with it.
 */
public final class Benchmarks {
  private static final int PAIRS = 5;
  private static final int SMB_SLOTS = 4;

  private interface Report {
    String of(ChainedOptionsBuilder options) throws RunnerException;
  }

  private record Case(String name, Class<?> benchmark, String variant, Report report) {}

  private record Pair(double ours, double other) {
    double ratio() {
      return other / ours;
    }
  }

  private Benchmarks() {}

  private static List<Case> cases() {
    var cases =
        new ArrayList<>(
            List.of(
                scenario("smb", "smb/cold-start", Benchmarks::period),
                scenario("smb-paper", "smb/purity-staircase", Benchmarks::period),
                scenario("catofin", "catofin/cold-start", Benchmarks::step),
                scenario("catofin-paper", "catofin/setpoint-change", Benchmarks::step),
                scenario("observer-mpc", "rfr/load-steps", Benchmarks::step),
                new Case("imc-plain", ImcBenchmark.class, "plain", against("differences")),
                new Case("imc-kept", ImcBenchmark.class, "kept", against("differences")),
                new Case("mpc-free", MpcBenchmark.class, "free", Benchmarks::step),
                new Case("mpc-limited", MpcBenchmark.class, "limited", Benchmarks::step)));
    for (String family : MpcProblem.families()) {
      String name = "qp-" + family;
      cases.add(
          new Case(name + "-default", QpBenchmark.class, "default/" + family, against("ojAlgo")));
      cases.add(new Case(name + "-dense", QpBenchmark.class, "dense/" + family, against("ojAlgo")));
    }
    return cases;
  }

  private static Case scenario(String name, String path, Report report) {
    return new Case(name, ScenarioBenchmark.class, path, report);
  }

  public static void main(String[] args) throws RunnerException {
    String only = System.getProperty("only", "");
    List<Case> chosen = cases().stream().filter(one -> one.name().startsWith(only)).toList();
    if (chosen.isEmpty()) {
      System.err.println(
          "No such benchmark; choose from " + cases().stream().map(Case::name).toList());
      System.exit(2);
    }
    for (Case one : chosen) {
      ChainedOptionsBuilder options =
          new OptionsBuilder()
              .include(one.benchmark().getName())
              .param("variant", one.variant())
              .mode(Mode.SampleTime)
              .timeUnit(TimeUnit.MICROSECONDS)
              .forks(1)
              .warmupIterations(8)
              .warmupTime(TimeValue.seconds(1))
              .measurementIterations(2 * PAIRS)
              .measurementTime(TimeValue.milliseconds(500))
              .shouldFailOnError(true)
              .verbosity(VerboseMode.SILENT);
      System.out.printf("%-21s%s%n", one.name(), one.report().of(options));
    }
  }

  private static String step(ChainedOptionsBuilder options) throws RunnerException {
    Statistics us = run(options).getPrimaryResult().getStatistics();
    return "a step: median %s, mean %s, 99th percentile %s"
        .formatted(time(us.getPercentile(50)), time(us.getMean()), time(us.getPercentile(99)));
  }

  /** One step in a period does nearly all the work, so a median would say nothing. */
  private static String period(ChainedOptionsBuilder options) throws RunnerException {
    Statistics us = run(options).getPrimaryResult().getStatistics();
    return "a switching period: mean %s".formatted(time(SMB_SLOTS * us.getMean()));
  }

  /** For a benchmark that takes {@link Turns}. */
  private static Report against(String other) {
    return options -> {
      List<Double> us =
          run(options).getAggregatedResult().getIterationResults().stream()
              .map(IterationResult::getPrimaryResult)
              .map(result -> result.getStatistics().getPercentile(50))
              .toList();
      var pairs = new ArrayList<Pair>();
      for (int i = 0; i < us.size(); i += 2) {
        pairs.add(new Pair(us.get(i), us.get(i + 1)));
      }
      pairs.sort(Comparator.comparingDouble(Pair::ratio));
      return String.format(
          Locale.ROOT,
          "median %s, %s %s: %.1f times faster (median of %d pairs, %.1f to %.1f)",
          time(median(pairs, Pair::ours)),
          other,
          time(median(pairs, Pair::other)),
          median(pairs, Pair::ratio),
          pairs.size(),
          pairs.get(0).ratio(),
          pairs.get(pairs.size() - 1).ratio());
    };
  }

  private static RunResult run(ChainedOptionsBuilder options) throws RunnerException {
    return new Runner(options.build()).runSingle();
  }

  private static double median(List<Pair> pairs, ToDoubleFunction<Pair> value) {
    return pairs.stream().mapToDouble(value).sorted().toArray()[pairs.size() / 2];
  }

  private static String time(double us) {
    return us < 100
        ? String.format(Locale.ROOT, "%.1f us", us)
        : String.format(Locale.ROOT, "%.2f ms", us / 1000);
  }
}
