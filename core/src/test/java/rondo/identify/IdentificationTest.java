package rondo.identify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import rondo.config.Example;
import rondo.config.Records;
import rondo.csv.CsvOptions;
import rondo.csv.Recording;
import rondo.model.Response;
import rondo.model.Transfer;
import rondo.model.TransferModel;

class IdentificationTest {
  private static final DoubleUnaryOperator STEPS_A = steps(10, 50, 12, 350, 9, 700, 11);
  private static final DoubleUnaryOperator STEPS_B = steps(5, 200, 3, 550, 6, 850, 5);
  private static final Transfer NONE = transfer("gain: 0");

  /** A level, then the time and level of each step. */
  private static DoubleUnaryOperator steps(double... course) {
    return t -> {
      int i = 0;
      while (i + 1 < course.length && t >= course[i + 1]) {
        i += 2;
      }
      return course[i];
    };
  }

  private static Transfer transfer(String keys) {
    return Records.read("{" + keys + "}", Transfer.class);
  }

  /** 1000 s of y = 40 + ga A + gb B + extra, unevenly sampled, with noise and bad cells. */
  private static StepTest test(
      Transfer ga,
      DoubleUnaryOperator a,
      Transfer gb,
      DoubleUnaryOperator b,
      DoubleUnaryOperator extra)
      throws IOException {
    var random = new Random(1);
    var fromA = new Response(ga, 0);
    var fromB = new Response(gb, 0);
    var csv = new StringBuilder("time_s,A,B,Y\n");
    for (double t = 0; t < 1000; t += random.nextDouble(0.5, 1.5)) {
      double y =
          40
              + fromA.advanceTo(t)
              + fromB.advanceTo(t)
              + extra.applyAsDouble(t)
              + 0.02 * random.nextGaussian();
      csv.append(
          t
              + ","
              + a.applyAsDouble(t)
              + ","
              + b.applyAsDouble(t)
              + ","
              + (random.nextInt(40) == 0 ? "Bad" : y)
              + "\n");
      fromA.write(a.applyAsDouble(t) - a.applyAsDouble(0));
      fromB.write(b.applyAsDouble(t) - b.applyAsDouble(0));
    }
    Path file = Files.writeString(Files.createTempFile("test", ".csv"), csv);
    try {
      return new StepTest(
          Recording.read(file, List.of("A", "B", "Y"), List.of(), CsvOptions.NONE),
          List.of("A", "B"),
          List.of(),
          List.of("Y"));
    } finally {
      Files.delete(file);
    }
  }

  private static Identification fit(StepTest test) {
    return new Identification(test, 0, List.of());
  }

  private static Identification fit(Transfer ga, Transfer gb) throws IOException {
    return fit(test(ga, STEPS_A, gb, STEPS_B, t -> 0));
  }

  private static void assertSameResponse(Identification fit, String cause, Transfer truth) {
    Transfer found = fit.model().channel("Y", cause).orElseThrow();
    assertThat(found.integrating()).isEqualTo(truth.integrating());
    for (double t = 0; t <= 400; t += 5) {
      assertThat(found.stepResponse(t))
          .as("%s for %s at %s s", found, truth, t)
          .isCloseTo(truth.stepResponse(t), within(0.03 * Math.abs(truth.stepResponse(400))));
    }
  }

  @Property(tries = 25, seed = "8", shrinking = ShrinkingMode.OFF)
  void channelsOfAnyShapeAreFound(@ForAll long seed) throws IOException {
    var random = new Random(seed);
    Transfer[] truth = new Transfer[2];
    for (int j = 0; j < 2; j++) {
      int form = random.nextInt(3);
      double lag = random.nextDouble(10, 60);
      truth[j] =
          new Transfer(
              (random.nextBoolean() ? 1 : -1) * random.nextDouble(1, 3),
              form == 2 ? lag / 2 : lag,
              form == 1 ? lag * random.nextDouble(0.3, 1) : 0,
              form == 2 ? random.nextDouble(0.25, 0.9) : null,
              random.nextInt(3) * random.nextDouble(25),
              false);
    }
    Identification fit = fit(truth[0], truth[1]);
    assertSameResponse(fit, "A", truth[0]);
    assertSameResponse(fit, "B", truth[1]);
    assertThat(fit.warnings()).isEmpty();
  }

  @Test
  void aFirstOrderChannelStaysFirstOrderAndAnAbsentOneIsLeftOut() throws IOException {
    Identification fit = fit(transfer("gain: 2, lag: 40, delay: 12.5"), NONE);
    Transfer found = fit.channels().get(0).transfer();
    assertThat(fit.channels()).hasSize(1);
    assertThat(found.lagProduct()).isZero();
    assertThat(found.lagSeconds()).isCloseTo(40, withinPercentage(1));
    assertThat(found.delaySeconds()).isCloseTo(12.5, within(0.3));
    assertThat(fit.warnings()).singleElement().asString().contains("B to Y", "no effect");
    assertThat(fit.scores().get(0).noise()).isCloseTo(0.02, withinPercentage(10));
  }

  @Test
  void anIntegratorIsFoundThoughItStartsOutOfBalance() throws IOException {
    Transfer filling = transfer("gain: 0.02, integrating: true, lag: 8, delay: 10");
    Transfer swell = transfer("gain: 1.5, lag: 30");
    Identification fit = fit(test(filling, STEPS_A, swell, STEPS_B, t -> -0.01 * t));
    assertSameResponse(fit, "A", filling);
    assertSameResponse(fit, "B", swell);
  }

  @Test
  void aTransientAtTheStartAndASpikeDoNotDistortTheChannels() throws IOException {
    Transfer truth = transfer("gain: 2, lag: 40, delay: 5");
    Identification fit =
        fit(
            test(
                truth,
                STEPS_A,
                NONE,
                STEPS_B,
                t -> 6 * Math.exp(-t / 40) + (t > 500 && t < 500.5 ? -9999 : 0)));
    assertSameResponse(fit, "A", truth);
    assertThat(fit.warnings()).anyMatch(warning -> warning.contains("not at rest"));
  }

  @Test
  void whatTheDataCannotSupportIsSaid() throws IOException {
    Transfer g = transfer("gain: 2, lag: 40");
    assertThat(fit(test(g, STEPS_A, g, t -> 5, t -> 0)).warnings())
        .singleElement()
        .asString()
        .contains("B never moves");

    Identification together = fit(test(g, STEPS_A, g, t -> 3 * STEPS_A.applyAsDouble(t), t -> 0));
    assertThat(together.warnings()).singleElement().asString().contains("B moves together with A");
    assertThat(together.model().inputs()).containsOnlyKeys("A");

    Identification slow = fit(g, transfer("gain: 100, lag: 3h"));
    assertThat(slow.warnings())
        .anyMatch(
            warning -> warning.startsWith("B to Y") && warning.contains("longer than the test"));
    assertThat(slow.channels()).allMatch(channel -> Math.abs(channel.transfer().gain()) < 15);

    assertThatThrownBy(() -> fit(NONE, NONE)).hasMessageContaining("support no channel");
  }

  @Test
  void validationExposesAChangedProcess() throws IOException {
    Transfer g = transfer("gain: 2, lag: 40");
    Identification fit = fit(g, g);
    assertThat(fit.validate(test(g, STEPS_B, g, STEPS_A, t -> 7)).get(0).percent())
        .isGreaterThan(98);
    assertThat(fit.validate(test(g, STEPS_B, NONE, STEPS_A, t -> 7)).get(0).percent())
        .isLessThan(50);
  }

  @Test
  void theColumnIsPairedAndTunedByTheRules() {
    TransferModel column =
        Records.read(
            Example.readVersioned(Path.of("../config/wood-berry/column.yaml")),
            TransferModel.class);
    List<PidTuning> pairs = PidTuning.suggest(column, 60);
    assertThat(pairs).extracting(PidTuning::input).containsExactly("Reflux", "Steam");
    assertThat(pairs.get(0).relativeGain())
        .isCloseTo(1 / (1 - 18.9 * 6.6 / (12.8 * 19.4)), within(1e-6));
    assertThat(pairs.get(0).gain()).isCloseTo(16.7 / (12.8 * (16.7 / 4 + 1.5)), within(1e-9));
    assertThat(pairs.get(0).integralSeconds()).isCloseTo(16.7 * 60, within(1e-9));
  }
}
