package rondo.server.tools.simulate;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import rondo.config.Example;
import rondo.config.Faults;
import rondo.config.Node;
import rondo.config.Origin;
import rondo.config.Records;
import rondo.config.Scenario;
import rondo.math.Numbers;
import rondo.server.tools.report.Report;

/** Writes {@code report.html}. */
public final class RunReport {
  private static final String FILE = "report.html";

  private final List<RunRecord> runs;
  private final Report report;

  private RunReport(List<RunRecord> runs) {
    this.runs = runs;
    report =
        new Report(runs.stream().map(run -> run.result.scenario()).collect(joining(" against ")));
  }

  /** The report of one run, or of several laid over each other. */
  public static void write(List<RunRecord> runs, Path out) throws IOException {
    new RunReport(runs).compose().write(out.resolve(FILE));
  }

  /** A list of runs, each of which has its report in a folder of its name. */
  public static void writeIndex(Example example, List<Result> results, Path out)
      throws IOException {
    var rows = new ArrayList<List<?>>();
    for (Result result : results) {
      long failed = result.verdicts().stream().filter(verdict -> !verdict.passed()).count();
      rows.add(
          List.of(
              new Report.Link(result.scenario(), result.scenario() + "/" + FILE),
              failed == 0 ? "passed" : new Report.Failure(failed + " FAILED"),
              Objects.requireNonNullElse(
                  example.withScenario(result.scenario()).scenario().description(), ""),
              result.verdicts().size(),
              Math.round(result.wallSeconds())));
    }
    new Report("Scenarios of " + example.directory())
        .paragraph(
            results.stream().filter(Result::passed).count() + " of " + results.size() + " passed.")
        .table(List.of("Scenario", "Verdict", "About", "Checks", "Took, s"), rows)
        .write(out.resolve(FILE));
  }

  private Report compose() {
    for (RunRecord run : runs) {
      report.paragraph(
          "%s%s. %s %s s of plant time, seed %s."
              .formatted(
                  runs.size() == 1 ? "" : run.result.scenario() + ": ",
                  run.result.passed() ? "Passed" : "FAILED",
                  Objects.requireNonNullElse(run.example.scenario().description(), ""),
                  Numbers.exact(run.result.plantSeconds()),
                  run.result.seed()));
    }
    table("Verdicts", List.of("Verdict", "Expectation", "Found"), RunReport::verdicts);
    table("Errors", RunFigures.ERRORS, RunFigures::errors);
    table("Actuator travel", RunFigures.TRAVEL, RunFigures::travel);
    new RunCharts(runs).addTo(report);
    report.paragraph("Drag across a trend to zoom, and double-click to zoom out.");
    table("Events", List.of("Event", "What happens"), RunReport::events);
    table("Step times", RunFigures.STEPS, RunFigures::steps);
    report.heading("Configuration, with every override applied");
    runs.forEach(this::listConfiguration);
    return report;
  }

  /** With several runs, like rows stand together so that they can be compared. */
  private void table(
      String title, List<String> headings, Function<RunRecord, List<List<?>>> rowsOf) {
    boolean several = runs.size() > 1;
    var rows = new ArrayList<List<?>>();
    for (RunRecord run : runs) {
      for (List<?> row : rowsOf.apply(run)) {
        rows.add(
            several ? Stream.concat(Stream.of(run.result.scenario()), row.stream()).toList() : row);
      }
    }
    if (several && (headings.equals(RunFigures.ERRORS) || headings.equals(RunFigures.TRAVEL))) {
      rows.sort(Comparator.comparing(row -> row.get(1).toString()));
    }
    if (!rows.isEmpty()) {
      report
          .heading(title)
          .table(
              several ? Stream.concat(Stream.of("Scenario"), headings.stream()).toList() : headings,
              rows);
    }
  }

  private static List<List<?>> verdicts(RunRecord run) {
    var rows = new ArrayList<List<?>>();
    for (Verdict verdict : run.result.verdicts()) {
      rows.add(
          List.of(
              verdict.skipped()
                  ? "skipped"
                  : verdict.passed() ? "passed" : new Report.Failure("FAILED"),
              verdict.expectation(),
              verdict.detail()));
    }
    return rows;
  }

  private static List<List<?>> events(RunRecord run) {
    var rows = new ArrayList<List<?>>();
    for (Scenario.Event event : run.example.scenario().events()) {
      rows.add(List.of("event " + (rows.size() + 1), inline(Records.write(event, Origin.of("")))));
    }
    return rows;
  }

  private void listConfiguration(RunRecord run) {
    String suffix = runs.size() == 1 ? "" : ", " + run.result.scenario();
    var folder = new Node.Blank(Origin.of(""));
    // A run may have been refused because its files cannot be read, and then there is nothing to
    // list.
    new Faults()
        .attempt(folder, run.example::server)
        .ifPresent(node -> report.listing("server.yaml" + suffix, block(node, "")));
    new Faults()
        .attempt(folder, run.example::plant)
        .ifPresent(node -> report.listing("plant.yaml" + suffix, block(node, "")));
  }

  private static String block(Node mapping, String indent) {
    var text = new StringBuilder();
    for (Map.Entry<String, Node> entry : mapping.asMap().entrySet()) {
      String key = indent + entry.getKey();
      Node value = entry.getValue();
      boolean nested = value instanceof Node.Mapping && key.length() + inline(value).length() > 130;
      text.append(key)
          .append(nested ? ":\n" + block(value, indent + "  ") : ": " + inline(value) + "\n");
    }
    return text.toString();
  }

  private static String inline(Node node) {
    if (node instanceof Node.Scalar scalar) {
      return scalar.text().matches("[\\w.+/-]+( [\\w.+/-]+)*")
          ? scalar.text()
          : '"' + scalar.text().replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }
    if (node instanceof Node.Sequence list) {
      return list.items().stream().map(RunReport::inline).collect(joining(", ", "[", "]"));
    }
    return node.asMap().entrySet().stream()
        .filter(entry -> !entry.getValue().isBlank())
        .map(entry -> entry.getKey() + ": " + inline(entry.getValue()))
        .collect(joining(", ", "{", "}"));
  }
}
