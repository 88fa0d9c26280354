package rondo.identify;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import rondo.identify.StepTest.Trace;
import rondo.math.Range;
import rondo.model.Transfer;
import rondo.model.TransferModel;

/** The model that a step test supports, how well it fits, and what the test could not show. */
public final class Identification {
  /**
   * The share of an input's variance that must be its own, and not that of the inputs before it.
   */
  private static final double INDEPENDENT = 0.005;

  /**
   * One channel found.
   *
   * @param gainDoubt two standard errors, as a share of the gain; infinite if the test is too short
   */
  public record Channel(String output, String cause, Transfer transfer, double gainDoubt) {}

  private final StepTest test;
  private final List<Channel> channels = new ArrayList<>();
  private final List<Map<Integer, Transfer>> terms = new ArrayList<>();
  private final List<Score> scores = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();

  /**
   * Fits each output.
   *
   * @param order of every channel that settles: 1 or 2, or 0 to choose
   * @param integrating outputs known to integrate, by name
   * @throws rondo.config.ConfigException if no input is seen to move any output
   */
  public Identification(StepTest test, int order, Collection<String> integrating) {
    this.test = test;
    List<Integer> causes = excitedCauses();
    for (Trace output : test.outputs()) {
      var found = new LinkedHashMap<Integer, Transfer>();
      boolean told = integrating.contains(output.name());
      if (output.range().span() == 0) {
        warnings.add(output.name() + " never changes, so it has no channels");
      } else if (!causes.isEmpty()) {
        var search = new Search(test, output, causes, order);
        Fit fit = search.run(told);
        IntStream.range(0, fit.terms.size())
            .forEach(j -> found.put(fit.terms.get(j).cause(), accept(output, fit, j, told)));
        causes.stream()
            .filter(search::isFaint)
            .forEach(
                cause ->
                    warnings.add(
                        label(cause, output)
                            + "the effect barely stands out from the error of the fit, so do not rely on its gain, lag or delay"));
        causes.stream()
            .filter(cause -> !found.containsKey(cause))
            .forEach(
                cause ->
                    warnings.add(
                        label(cause, output)
                            + "no effect stands out from the noise, so the channel is left out"));
      }
      terms.add(found);
      Score score = Score.of(test, output, found, false);
      scores.add(score);
      if (score.percent() < 50 && !found.isEmpty()) {
        warnings.add(
            output.name()
                + " fits poorly; look for noise, a missing input or a process far from linear before you use this model");
      }
    }
    if (test.outputs().stream().noneMatch(this::isControllable)) {
      throw test.refusal(
          "the data support no channel from an input: " + String.join("; ", warnings));
    }
  }

  private List<Integer> excitedCauses() {
    var kept = new ArrayList<Integer>();
    var earlier = new Basis();
    for (int j = 0; j < test.causes().size(); j++) {
      Trace cause = test.causes().get(j);
      if (cause.range().span() == 0) {
        warnings.add(
            cause.name()
                + " never moves, so there is no excitation to show its effect; step it, and start the record before the step");
        continue;
      }
      double[] own = Basis.centred(cause.values().clone());
      double whole = Basis.dot(own, own);
      double[] shares = earlier.solve(own);
      if (Basis.dot(own, own) >= INDEPENDENT * whole) {
        earlier.add(Basis.centred(cause.values().clone()));
        kept.add(j);
        continue;
      }
      List<String> partners =
          IntStream.range(0, kept.size())
              .filter(
                  i ->
                      Math.abs(shares[i]) * test.causes().get(kept.get(i)).range().span()
                          > 0.02 * cause.range().span())
              .mapToObj(i -> test.causes().get(kept.get(i)).name())
              .toList();
      warnings.add(
          "%1$s moves together with %2$s, so their effects cannot be told apart. %1$s is left out, and the gains from %2$s include its effect; step each on its own"
              .formatted(cause.name(), String.join(" and ", partners)));
    }
    return kept;
  }

  private Transfer accept(Trace output, Fit fit, int place, boolean toldToIntegrate) {
    Term term = fit.terms.get(place);
    Transfer transfer = term.transfer(fit.gains[place]);
    if (term.cause() == Term.START) {
      if (!transfer.integrating()) {
        warnings.add(
            output.name()
                + " was not at rest at the start, or drifts; a transient is fitted beside its channels");
      }
      return transfer;
    }
    String label = label(term.cause(), output);
    double doubt = fit.gainDoubt(place);
    double duration = test.durationSeconds();
    if (transfer.integrating() && !toldToIntegrate) {
      warnings.add(
          label
              + "it never settles, and is taken as integrating; a lag far longer than the test would look the same");
    } else if (term.lagSeconds() > 0.99 * duration) {
      doubt = Double.POSITIVE_INFINITY;
      warnings.add(
          label
              + "its lag is longer than the test, which shows only the first slope. The lag is held at the test's length, and the true gain may be far larger; test for longer");
    } else if (Search.outlasts(test, term)) {
      warnings.add(
          label
              + "it takes over twice as long as the test to settle, so the gain is extrapolated; test for longer");
    } else if (!(doubt < 0.5)) {
      warnings.add(label + "the gain is uncertain by half or more; make larger or more steps");
    }
    channels.add(
        new Channel(output.name(), test.causes().get(term.cause()).name(), transfer, doubt));
    return transfer;
  }

  private String label(int cause, Trace output) {
    return test.causes().get(cause).name() + " to " + output.name() + ": ";
  }

  public StepTest test() {
    return test;
  }

  public List<Channel> channels() {
    return channels;
  }

  /** In the order of the outputs. */
  public List<Score> scores() {
    return scores;
  }

  public List<String> warnings() {
    return warnings;
  }

  /**
   * Scores the channels on another test of the same signals. Only each output's level is fitted
   * anew, and its drift if it integrates.
   */
  public List<Score> validate(StepTest other) {
    var validated = new ArrayList<Score>();
    for (int i = 0; i < terms.size(); i++) {
      var kept = new LinkedHashMap<>(terms.get(i));
      kept.remove(Term.START);
      validated.add(
          Score.of(
              other,
              other.outputs().get(i),
              kept,
              kept.values().stream().anyMatch(Transfer::integrating)));
    }
    return validated;
  }

  private boolean isControllable(Trace output) {
    return terms.get(test.outputs().indexOf(output)).keySet().stream()
        .anyMatch(cause -> cause >= 0 && cause < test.inputCount());
  }

  /**
   * The model about the test's mean inputs, which range as far as they were tested. It leaves out
   * outputs that no input moves, and inputs that move nothing.
   */
  public TransferModel model() {
    var outputs = new LinkedHashMap<String, TransferModel.Output>();
    var rows = new LinkedHashMap<String, Map<String, Transfer>>();
    for (int i = 0; i < scores.size(); i++) {
      if (isControllable(test.outputs().get(i))) {
        outputs.put(test.outputs().get(i).name(), output(scores.get(i), terms.get(i)));
      }
    }
    channels.stream()
        .filter(channel -> outputs.containsKey(channel.output()))
        .forEach(
            channel ->
                rows.computeIfAbsent(channel.output(), name -> new LinkedHashMap<>())
                    .put(channel.cause(), channel.transfer()));
    var inputs = new LinkedHashMap<String, TransferModel.Input>();
    var disturbances = new LinkedHashMap<String, TransferModel.Input>();
    for (int j = 0; j < test.causes().size(); j++) {
      Trace cause = test.causes().get(j);
      if (rows.values().stream().anyMatch(row -> row.containsKey(cause.name()))) {
        Range seen = cause.range();
        Range range =
            j < test.inputCount()
                ? new Range(tidy(seen.low(), seen), tidy(seen.high(), seen))
                : widened(seen, seen.span());
        (j < test.inputCount() ? inputs : disturbances)
            .put(
                cause.name(),
                new TransferModel.Input(cause.unit(), range, tidy(cause.mean(), seen)));
      }
    }
    return new TransferModel(inputs, disturbances, outputs, rows);
  }

  private TransferModel.Output output(Score score, Map<Integer, Transfer> found) {
    Trace output = score.output();
    double steady = score.level();
    double drift = 0;
    double reach = 0;
    for (var term : found.entrySet()) {
      Trace cause = term.getKey() == Term.START ? null : test.causes().get(term.getKey());
      Transfer transfer = term.getValue();
      double effect =
          transfer.gain() * (cause == null ? 1 : tidy(cause.mean(), cause.range()) - cause.start());
      if (transfer.integrating()) {
        drift += effect;
      } else {
        steady += effect;
        reach += cause == null ? 0 : Math.abs(transfer.gain()) * cause.range().span();
      }
    }
    boolean integrates = found.values().stream().anyMatch(Transfer::integrating);
    double nominal = tidy(integrates ? output.mean() : steady, output.range());
    var seen =
        new Range(
            Math.min(nominal, output.range().low()), Math.max(nominal, output.range().high()));
    return new TransferModel.Output(
        output.unit(),
        widened(seen, Math.max(reach, seen.span())),
        nominal,
        score.noise(),
        integrates ? drift : 0);
  }

  /** Rounded to about a ten-thousandth of the range. */
  private static double tidy(double value, Range range) {
    return rounded(value, range.span() / 1e3, RoundingMode.HALF_EVEN);
  }

  private static Range widened(Range range, double margin) {
    return new Range(
        rounded(range.low() - margin, margin / 2, RoundingMode.FLOOR),
        rounded(range.high() + margin, margin / 2, RoundingMode.CEILING));
  }

  /** To a multiple of the greatest power of ten within {@code grain}. */
  private static double rounded(double value, double grain, RoundingMode mode) {
    return BigDecimal.valueOf(value)
        .setScale(-(int) Math.floor(Math.log10(grain)), mode)
        .doubleValue();
  }
}
