package rondo.server.tools.identify;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rondo.csv.CsvWriter;
import rondo.identify.Identification;
import rondo.identify.Identification.Channel;
import rondo.identify.PidTuning;
import rondo.identify.Score;
import rondo.identify.StepTest;
import rondo.server.tools.report.Chart;
import rondo.server.tools.report.Report;

/** Shows an identification: on the terminal, as {@code fit.csv} and as {@code report.html}. */
public final class FitReport {
  private static final int RESPONSE_POINTS = 300;

  private final Identification fit;
  private final ExampleFolder folder;
  private final @Nullable StepTest validation;
  private final List<Score> validated;
  private final List<String> notes = new ArrayList<>();

  public FitReport(Identification fit, ExampleFolder folder, @Nullable StepTest validation) {
    this.fit = fit;
    this.folder = folder;
    this.validation = validation;
    validated = validation == null ? List.of() : fit.validate(validation);
    fit.test().notes().forEach(note -> notes.add("Note: " + note + "."));
    if (validation != null) {
      validation.notes().forEach(note -> notes.add("Note on the validation data: " + note + "."));
    }
    fit.warnings().forEach(warning -> notes.add("Warning: " + warning + "."));
  }

  public void print(PrintWriter out) {
    for (int i = 0; i < fit.scores().size(); i++) {
      String name = fit.scores().get(i).output().name();
      out.println(
          name
              + ": fit "
              + percent(fit.scores().get(i))
              + (validated.isEmpty() ? "" : ", validation " + percent(validated.get(i))));
      channelsOf(name)
          .forEach(
              channel ->
                  out.println(
                      "  from "
                          + channel.cause()
                          + ": "
                          + Text.keys(channel.transfer())
                          + " ("
                          + doubt(channel)
                          + ")"));
    }
    notes.forEach(out::println);
  }

  private List<Channel> channelsOf(String output) {
    return fit.channels().stream().filter(channel -> channel.output().equals(output)).toList();
  }

  private static String percent(Score score) {
    return Double.isNaN(score.percent())
        ? "undefined"
        : String.format(Locale.ROOT, "%.1f %%", score.percent());
  }

  private static String doubt(Channel channel) {
    return channel.gainDoubt() < 1
        ? "gain +/- " + (int) Math.ceil(100 * channel.gainDoubt()) + " %"
        : "gain not determined";
  }

  public void write(String title, Path directory) throws IOException {
    writeCsv(directory.resolve("fit.csv"), fit.test(), fit.scores());
    if (validation != null) {
      writeCsv(directory.resolve("validation.csv"), validation, validated);
    }
    var report = new Report("Model from " + title);
    notes.forEach(report::paragraph);
    report
        .heading("Fit")
        .paragraph(
            "The model is given the inputs alone. Fit is 100 (1 - |y - simulated| / |y - mean y|).");
    chart(report, fit.test(), fit.scores(), "time, s");
    if (validation != null) {
      report
          .heading("Validation")
          .paragraph(
              "Other data. Only each output's level is fitted anew, and its drift if it integrates.");
      chart(report, validation, validated, "validation time, s");
    }
    report
        .heading("Channels")
        .table(
            List.of("Output", "From", "Channel", "Two standard errors"),
            fit.channels().stream()
                .map(c -> List.of(c.output(), c.cause(), Text.keys(c.transfer()), doubt(c)))
                .toList());
    report.heading("Responses to a unit step");
    fit.test().outputs().forEach(output -> report.chart(stepResponses(output)));
    report
        .heading("PID tunings")
        .paragraph(
            "By Skogestad's rules, for the controller type pid with a period of "
                + Text.duration(folder.periodSeconds)
                + ". Each is for its loop alone. Where the relative gain is far from 1, the loops disturb each other: lower the gains, or use mpc.")
        .table(
            List.of(
                "Output",
                "Moved by",
                "gain",
                "integral_time",
                "derivative_time",
                "Closed-loop time",
                "Relative gain"),
            folder.pairs.stream().map(FitReport::row).toList());
    report.write(directory.resolve("report.html"));
  }

  private static List<String> row(PidTuning pid) {
    return List.of(
        pid.output(),
        pid.input(),
        Text.digits(pid.gain(), 3),
        Text.digits(pid.integralSeconds(), 3) + "s",
        Text.digits(pid.derivativeSeconds(), 3) + "s",
        Text.digits(pid.closedLoopSeconds(), 3) + "s",
        Text.digits(pid.relativeGain(), 3));
  }

  private static void writeCsv(Path file, StepTest test, List<Score> scores) throws IOException {
    var names = new ArrayList<>(List.of("time_s"));
    var columns = new ArrayList<>(List.of(test.seconds()));
    for (Score score : scores) {
      names.addAll(List.of(score.output().name(), score.output().name() + "_simulated"));
      columns.addAll(List.of(score.output().values(), score.simulated()));
    }
    CsvWriter.write(file, names, columns);
  }

  private static void chart(Report report, StepTest test, List<Score> scores, String axis) {
    for (Score score : scores) {
      StepTest.Trace y = score.output();
      report.chart(
          new Chart(axis, y.unit())
              .line(y.name(), test.seconds(), y.values(), Chart.Style.SOLID)
              .line(
                  "simulated, fit " + percent(score),
                  test.seconds(),
                  score.simulated(),
                  Chart.Style.DOTTED));
    }
    test.causes()
        .forEach(
            u ->
                report.chart(
                    new Chart(axis, u.unit())
                        .line(u.name(), test.seconds(), u.values(), Chart.Style.STEPPED)));
  }

  private Chart stepResponses(StepTest.Trace output) {
    double end =
        1.5
            * fit.channels().stream()
                .mapToDouble(c -> c.transfer().settlingSeconds())
                .max()
                .orElseThrow();
    double[] t =
        IntStream.rangeClosed(0, RESPONSE_POINTS)
            .mapToDouble(k -> end * k / RESPONSE_POINTS)
            .toArray();
    var chart = new Chart("time after the step, s", output.unit());
    channelsOf(output.name())
        .forEach(
            c ->
                chart.line(
                    c.cause() + " to " + c.output(),
                    t,
                    Arrays.stream(t).map(c.transfer()::stepResponse).toArray(),
                    Chart.Style.SOLID));
    return chart;
  }
}
