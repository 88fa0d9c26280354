package rondo.identify;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import rondo.config.ConfigException;
import rondo.csv.Recording;
import rondo.math.Numbers;
import rondo.math.Range;
import rondo.model.TransferModel;

/** A recording made ready for fitting: every input has a value in every row. */
public final class StepTest {
  private static final int MIN_READINGS = 10;

  /**
   * A signal of the test.
   *
   * @param name fit to be a tag's
   * @param values an input's holds from its row to the next; an output's is NaN where it is missing
   * @param start the value from which an input's changes count
   */
  @SuppressWarnings("ArrayRecordComponent") // too large to copy, and never compared
  public record Trace(String name, String unit, double[] values, double start) {
    Range range() {
      var seen = Arrays.stream(values).filter(Double::isFinite).summaryStatistics();
      return new Range(Math.min(start, seen.getMin()), Math.max(start, seen.getMax()));
    }

    double mean() {
      return Arrays.stream(values).filter(Double::isFinite).average().orElse(start);
    }
  }

  private final Recording recording;
  private final double stepSeconds;
  private final int inputCount;
  private final List<Trace> causes = new ArrayList<>();
  private final List<Trace> outputs = new ArrayList<>();
  private final List<String> notes;

  /** Takes columns that the recording was asked for. Throws {@link ConfigException} to refuse. */
  public StepTest(
      Recording recording, List<String> inputs, List<String> disturbances, List<String> outputs) {
    this.recording = recording;
    stepSeconds = recording.usualStepSeconds();
    inputCount = inputs.size();
    notes = new ArrayList<>(recording.notes());
    if (Math.max(inputCount, Math.max(disturbances.size(), outputs.size()))
        > TransferModel.MAX_SIGNALS) {
      throw refusal(
          "more than the limit of "
              + TransferModel.MAX_SIGNALS
              + " inputs, disturbances or outputs");
    }
    inputs.forEach(name -> causes.add(held(trace(name))));
    disturbances.forEach(name -> causes.add(held(trace(name))));
    outputs.forEach(name -> this.outputs.add(withoutSpikes(trace(name))));
    noteGaps();
  }

  public double[] seconds() {
    return recording.seconds();
  }

  /** The usual time between rows. */
  public double stepSeconds() {
    return stepSeconds;
  }

  double durationSeconds() {
    return seconds()[seconds().length - 1] - seconds()[0];
  }

  /** The inputs, then the disturbances. */
  public List<Trace> causes() {
    return causes;
  }

  int inputCount() {
    return inputCount;
  }

  public List<Trace> outputs() {
    return outputs;
  }

  /** What was assumed or left out. */
  public List<String> notes() {
    return notes;
  }

  ConfigException refusal(String problem) {
    return new ConfigException(recording.file().toString(), problem);
  }

  private Trace trace(String asked) {
    Recording.Column column = recording.column(asked).orElseThrow();
    String name = column.name().replaceAll("\\s", "").replaceAll("[^\\p{L}\\p{M}\\p{N}]+", "_");
    name = name.length() > 40 ? name.substring(name.length() - 40) : name;
    name =
        name.matches("(?i)_?|null|\\p{M}.*")
            ? "Signal" + (causes.size() + outputs.size() + 1)
            : name;
    for (List<Trace> taken : List.of(causes, outputs)) {
      if (taken.stream().map(Trace::name).anyMatch(name::equals)) {
        throw refusal(
            "two signals would be named " + name + "; use each column once, or rename one");
      }
    }
    double start =
        Arrays.stream(column.values())
            .filter(Double::isFinite)
            .findFirst()
            .orElseThrow(
                () ->
                    refusal(
                        String.join(
                            "; ", "'" + asked + "' holds no number", String.join("; ", notes))));
    return new Trace(
        name, column.unit().replaceAll("\\p{Cntrl}", " "), column.values().clone(), start);
  }

  private Trace held(Trace input) {
    double[] u = input.values();
    for (int k = 0; k < u.length; k++) {
      u[k] = !Double.isNaN(u[k]) ? u[k] : k == 0 ? input.start() : u[k - 1];
    }
    return input;
  }

  /** Drops lone readings, such as −9999, that lie twice the usual range from both neighbours. */
  private Trace withoutSpikes(Trace output) {
    double[] y = output.values();
    int[] rows = IntStream.range(0, y.length).filter(k -> !Double.isNaN(y[k])).toArray();
    int n = rows.length;
    if (n < MIN_READINGS) {
      throw refusal(
          "%s has %d readings, and a fit needs at least %d"
              .formatted(output.name(), n, MIN_READINGS));
    }
    double[] sorted = Arrays.stream(rows).mapToDouble(k -> y[k]).sorted().toArray();
    double jump = 2 * (sorted[n - 2 - n / 50] - sorted[1 + n / 50]);
    int[] spikes =
        IntStream.range(0, jump > 0 ? n : 0)
            .filter(
                i ->
                    Math.abs(y[rows[i]] - y[rows[i == 0 ? 1 : i - 1]]) > jump
                        && Math.abs(y[rows[i]] - y[rows[i == n - 1 ? n - 2 : i + 1]]) > jump
                        && Math.abs(y[rows[i]] - sorted[n / 2]) > jump)
            .map(i -> rows[i])
            .toArray();
    if (spikes.length > 0) {
      notes.add(
          "spikes in %s are left out: %d, first %s at %s s"
              .formatted(
                  output.name(),
                  spikes.length,
                  Numbers.brief(y[spikes[0]]),
                  Numbers.brief(seconds()[spikes[0]])));
    }
    Arrays.stream(spikes).forEach(k -> y[k] = Double.NaN);
    return new Trace(output.name(), output.unit(), y, sorted[n / 2]);
  }

  private void noteGaps() {
    double[] t = seconds();
    int[] gaps =
        IntStream.range(1, t.length).filter(k -> t[k] - t[k - 1] > 10 * stepSeconds).toArray();
    if (gaps.length > 0) {
      notes.add(
          "the inputs are taken as steady through gaps: %d, first from %s to %s s"
              .formatted(gaps.length, Numbers.brief(t[gaps[0] - 1]), Numbers.brief(t[gaps[0]])));
    }
  }
}
