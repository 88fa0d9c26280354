package rondo.server.tools.simulate;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import rondo.config.Example;
import rondo.config.Faults;
import rondo.config.InvalidKey;
import rondo.config.Node;
import rondo.config.Origin;
import rondo.config.Scenario;
import rondo.model.Signal;
import rondo.server.runtime.tag.Mode;

/** All that a scenario expects of its trend. */
final class AcceptanceCheck {
  private final Scenario scenario;
  private final Trend trend;
  private final List<Supplier<Verdict>> expectations = new ArrayList<>();

  /**
   * Throws {@link ConfigException} unless each expectation can be judged or skipped.
   *
   * @param unseen the simulator-only signals, if the run has no simulator
   */
  AcceptanceCheck(Example example, Trend trend, List<String> unseen) {
    this.trend = trend;
    scenario = example.scenario();
    var faults = new Faults();
    if (scenario.duration() == null) {
      faults.add(
          Origin.of("scenario " + example.scenarioName().orElse("")).child("duration"),
          "missing; say how long it runs, as in duration: 10min");
    }
    Trend whole = trend.emptyWith(unseen);
    for (Node line : scenario.expect()) {
      for (Node node : faults.attempt(line, () -> Series.expand(line)).orElse(List.of())) {
        faults.check(node, () -> expectations.add(expectation(node, whole)));
      }
    }
    faults.throwIfAny();
  }

  private Supplier<Verdict> expectation(Node node, Trend whole) {
    if (!node.get("mode").isBlank()) {
      return new ModeExpectation(node, trend)::judge;
    }
    String text = new Expectation(node, whole).toString();
    try {
      return new Expectation(node, trend)::judge;
    } catch (InvalidKey e) {
      return () -> Verdict.skipped(text, "only the simulator knows that signal");
    }
  }

  List<Verdict> verdicts() {
    var verdicts = new ArrayList<>(expectations.stream().map(Supplier::get).toList());
    if (!verdicts.isEmpty() && verdicts.stream().allMatch(one -> one.skipped())) {
      verdicts.add(Verdict.failed("something is judged", "every expectation needs the simulator"));
    }
    return verdicts;
  }

  /**
   * Fail-safe values can meet a loose bound, so losing control fails a run that does not speak of
   * the mode.
   */
  List<Verdict> unexpectedSheds(Map<String, Result.LoopFigures> loops) {
    var verdicts = new ArrayList<Verdict>();
    loops.forEach(
        (name, figures) -> {
          int column = trend.column(name + ".ActualMode", "");
          boolean shed = trend.rows().stream().anyMatch(row -> row[column] == Mode.SHED.number());
          if ((shed || figures.status().startsWith("Waiting"))
              && scenario.expect().stream().noneMatch(node -> namesModeOf(name, node))) {
            verdicts.add(
                Verdict.failed(
                    "loop " + name + " keeps control",
                    "it did not, and ends as: " + figures.status()));
          }
        });
    return verdicts;
  }

  private static boolean namesModeOf(String loop, Node expectation) {
    return !expectation.get("mode").get(loop).isBlank()
        || expectation.asMap().values().stream()
            .anyMatch(value -> value.text().equals(loop + ".ActualMode"));
  }

  /** The signals that only the example's simulator would know, found without starting it. */
  static List<String> truthOf(Example example) {
    if (!example.has("plant.yaml")) {
      return List.of();
    }
    return Stream.concat(
            new PlantDescription(example).signals(Signal.Role.TRUTH).stream().map(Signal::name),
            Stream.of(Signal.WATCHDOG_TRIPPED))
        .toList();
  }
}
