package rondo.process.bioreactor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rondo.config.Yaml;
import rondo.control.Harness;
import rondo.control.SavedState;
import rondo.model.Plant;
import rondo.model.Signal;

class BioreactorTest {
  private static final int PER_DAY = 288;
  private static final long SAMPLE_NS = 300_000_000_000L;
  private static final String TABLE1 = "parameter_schedule: table1";
  private static final String USUAL = "ref_offset: 2, ref_amplitude: 0.5, ref_period_s: 4d, ";
  private static final String HIGH_SWING = "ref_offset: 5, ref_amplitude: 1, ref_period_s: 4d, ";

  private static Plant plant(String parameters, long seed) {
    return new BioreactorProcess().plant(Yaml.parse("{" + parameters + "}", "test"), seed);
  }

  private static double read(Plant plant, String name) {
    return plant.read(plant.signals().stream().map(Signal::name).toList().indexOf(name));
  }

  private static Harness controller(String settings) {
    return new Harness("{type: fuzzy-regulator, model: bioreactor, " + settings + "}", 300);
  }

  /** A closed loop, and the true error at each of its samples. */
  private static final class Run {
    final Plant plant;
    final List<Double> errors = new ArrayList<>();
    Harness loop;
    boolean writesLate;

    Run(String settings, String parameters, long seed) {
      loop = controller(settings);
      plant = plant(parameters, seed);
    }

    Run until(double day, Consumer<Harness> mode) {
      while (errors.size() <= day * PER_DAY) {
        plant.advanceTo(errors.size() * SAMPLE_NS);
        double earlier = loop.get("Dilution");
        mode.accept(
            loop.put("Substrate", read(plant, "Substrate"))
                .put("PlantTime", read(plant, "PlantTime")));
        plant.write(0, writesLate ? earlier : loop.get("Dilution"));
        errors.add(
            read(plant, "SubstrateTrue") - loop.frame.result(loop.port("SubstrateSetpoint")));
      }
      return this;
    }

    Run until(double day) {
      return until(day, Harness::auto);
    }

    DoubleStream magnitudes(double fromDay, double toDay) {
      return errors.subList((int) (fromDay * PER_DAY), (int) (toDay * PER_DAY)).stream()
          .mapToDouble(Math::abs);
    }

    double peak(double fromDay, double toDay) {
      return magnitudes(fromDay, toDay).max().orElseThrow();
    }

    double integral(double fromDay, double toDay) {
      return magnitudes(fromDay, toDay).sum() / PER_DAY;
    }

    double rms(double fromDay, double toDay) {
      return Math.sqrt(magnitudes(fromDay, toDay).map(e -> e * e).average().orElseThrow());
    }
  }

  /** Figures from an independent implementation of the same equations, as are those below. */
  @ParameterizedTest
  @CsvSource({
    "0.2, none, 1, 1.06939, 1.23903",
    "0.2, none, 10, 1.14111, 2.18716",
    "0.6, none, 10, 0.14566, 9.03348",
    "0.2, table1, 2, 0.99901, 1.98618",
    "0.2, table1, 6, 1.11047, 2.03202"
  })
  void openLoopMatchesTheCheckValues(
      double dilution, String schedule, long day, double biomass, double substrate) {
    Plant plant = plant("parameter_schedule: " + schedule, 1);
    plant.write(0, dilution);
    plant.advanceTo(day * PER_DAY * SAMPLE_NS);
    assertThat(read(plant, "Biomass")).isCloseTo(biomass, within(1e-5));
    assertThat(read(plant, "SubstrateTrue")).isCloseTo(substrate, within(1e-5));
  }

  @Test
  void aStiffCultureReachesItsSteadyState() {
    Plant plant = plant("mu_max: 10, k_s: 0.005, biomass_initial: 2, k_yield: 5", 1);
    plant.write(0, 1);
    plant.advanceTo(PER_DAY * SAMPLE_NS);
    assertThat(read(plant, "SubstrateTrue"))
        .isCloseTo(0.005 / 9, withinPercentage(0.1)); // μ(s) = D
  }

  @ParameterizedTest
  @CsvSource({
    "fuzzy, 0.026, 0.0175, 9.6e-5, 4.5e-6, 3.1e-5",
    "linear, 0.028, 0.0209, 3.2e-4, 2.7e-4, 1.1e-3",
    "pi, 0.035, 0.0380, 4.0e-3, 4.0e-3, 1.2e-2"
  })
  void eachLawTracksAsExpected(
      String law, double upset, double integral, double early, double settled, double highSwing) {
    Run run = new Run(USUAL + "law: " + law, TABLE1, 1).until(40);
    assertThat(run.peak(1, 8)).isCloseTo(upset, withinPercentage(5));
    assertThat(run.integral(1, 12)).isCloseTo(integral, withinPercentage(2));
    assertThat(run.peak(16, 20)).isCloseTo(early, withinPercentage(5));
    assertThat(run.peak(36, 40)).isCloseTo(settled, withinPercentage(5));
    assertThat(new Run(HIGH_SWING + "law: " + law, TABLE1, 1).until(30).peak(26, 30))
        .isCloseTo(highSwing, withinPercentage(5));
  }

  @Test
  void theLimitsHoldWithOutputsOneSampleLate() {
    var run = new Run(USUAL, TABLE1, 1);
    run.writesLate = true;
    assertThat(run.until(40).peak(0.5, 8)).isLessThan(0.04);
    assertThat(run.integral(1, 12)).isLessThan(0.025);
    assertThat(run.peak(36, 40)).isLessThan(3e-5);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2})
  void withNoiseFuzzyBeatsPiButNotLinear(long seed) {
    ToDoubleFunction<String> rms =
        law ->
            new Run(USUAL + "law: " + law, TABLE1 + ", noise_std: 0.01", seed).until(20).rms(8, 20);
    assertThat(rms.applyAsDouble("fuzzy"))
        .isLessThan(0.004)
        .isLessThan(rms.applyAsDouble("pi"))
        .isCloseTo(rms.applyAsDouble("linear"), withinPercentage(5));
  }

  @Test
  void withoutNoiseAFastPiHasTheSmallestTransients() {
    Run run =
        new Run(USUAL + "law: pi, pi_kp: 15, pi_ki: 600, pi_filter_s: 0", TABLE1, 1).until(12);
    assertThat(run.integral(1, 12)).isCloseTo(0.0023, withinPercentage(5));
  }

  @ParameterizedTest
  @ValueSource(strings = {"fuzzy", "linear", "pi"})
  void theGuardSavesTheCultureAndCostsNothingOtherwise(String law) {
    String guarded = USUAL + "washout_guard: true, law: " + law;
    Run weak = new Run(guarded, "", 1).until(4);
    weak.plant.change(Yaml.parse("{s_in: 1}", "test"));
    assertThat(read(weak.until(8).plant, "Biomass")).isGreaterThan(0.4);
    assertThat(weak.loop.frame.number(weak.loop.diagnostic("Guarding"))).isOne();
    weak.plant.change(Yaml.parse("{}", "test"));
    assertThat(weak.until(16).peak(11, 16)).isLessThan(0.05);
    assertThat(new Run(guarded, TABLE1, 1).until(12).integral(1, 12))
        .isCloseTo(
            new Run(USUAL + "law: " + law, TABLE1, 1).until(12).integral(1, 12),
            withinPercentage(1));
  }

  @Property(tries = 6, seed = "1")
  void gainsAreDesignedForOtherCulturesAndReferences(@ForAll long seed) {
    var random = new Random(seed);
    double sIn = random.nextDouble(2, 50);
    double muMax = random.nextDouble(0.5, 1.2);
    double offset = sIn * random.nextDouble(0.15, 0.5);
    double period = random.nextDouble(3, 6);
    String culture = "mu_max: %s, k_s: %s, s_in: %s";
    var run =
        new Run(
            "ref_offset: %s, ref_amplitude: %s, ref_period_s: %sd, parameters: {%s}"
                .formatted(offset, offset / 10, period, culture.formatted(muMax, sIn / 2, sIn)),
            culture.formatted(1.1 * muMax, 0.45 * sIn, 1.1 * sIn) + ", biomass_initial: " + sIn / 8,
            1);
    assertThat(run.until(30).peak(24, 30)).isLessThan(1e-3 * offset);
  }

  @ParameterizedTest
  @ValueSource(strings = {"fuzzy", "pi"})
  void itRecoversFromManualAndFromMissedSamples(String law) {
    Run run = new Run(USUAL + "law: " + law, TABLE1, 1).until(8);
    run.until(9, loop -> loop.put("Dilution", 0.2).manual());
    assertThat(run.until(12).peak(9.5, 12)).isLessThan(0.01);
    run.until(12.02, missed -> {}).until(14);
    assertThat(run.peak(12.03, 14)).isLessThan(0.01);
  }

  @Test
  void thePiTakesOverWithNoStep() {
    Run run = new Run(USUAL + "law: pi, pi_ki: 0", "substrate_initial: 3", 1);
    run.until(1, loop -> loop.put("Dilution", 0.3).manual()).until(1.004);
    assertThat(run.loop.get("Dilution")).isCloseTo(0.3, within(0.01));
  }

  @Test
  void aRestoredRegulatorGoesOnAsIfNeverStopped() {
    Run run = new Run(USUAL, TABLE1, 1).until(2);
    SavedState state = run.loop.controller().save().orElseThrow();
    run.loop = controller(USUAL).put("Dilution", run.loop.get("Dilution"));
    run.loop.controller().restore(state);
    assertThat(run.until(3).errors).isEqualTo(new Run(USUAL, TABLE1, 1).until(3).errors);
    assertThatThrownBy(() -> controller(USUAL + "law: pi").controller().restore(state))
        .hasMessageContaining("another law");
  }
}
