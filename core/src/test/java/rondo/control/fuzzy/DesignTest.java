package rondo.control.fuzzy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.ArrayList;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rondo.config.ConfigException;
import rondo.config.Yaml;
import rondo.control.Configured;
import rondo.control.Context;
import rondo.math.Range;
import rondo.model.InternalModel;

/** The check values are from an independent implementation, and its gains agree with CVXOPT's. */
class DesignTest {
  private static final Regulator DEFAULT = regulator("ref_offset: 2, ref_amplitude: 0.5");

  private static Configured<?> read(String settings, Context context) {
    String block = "{type: fuzzy-regulator, model: bioreactor, ref_period_s: 4d, " + settings + "}";
    return Configured.read(Yaml.parse(block, "test"), context);
  }

  private static Regulator regulator(String settings) {
    return (Regulator) ((Tracker) read(settings, Context.of(300)).controller()).law;
  }

  private static void assertGains(Regulator regulator, int rules, double... expected) {
    assertThat(regulator.design.gains).hasSize(rules);
    for (SimpleMatrix gain : regulator.design.gains) {
      for (int i = 0; i < expected.length; i++) {
        assertThat(gain.get(i))
            .isCloseTo(expected[i], within(Math.max(0.01, Math.abs(expected[i]) / 100)));
      }
    }
  }

  @Test
  void theRulesAndFeedbackMatchTheCheckValues() {
    assertThat(DEFAULT.rules.bounds)
        .containsExactly(new double[] {0.19673, 0.46309, 1.03479}, within(1e-4));
    assertThat(DEFAULT.rules.anchor).isCloseTo(3.14159, within(1e-4));
    assertThat(DEFAULT.k.toArray2()[0])
        .containsExactly(new double[] {0.02482, -2.40447}, within(1e-4));
    double[] z = DEFAULT.rules.model.nominal(0.5);
    assertThat(z)
        .containsExactly(
            new double[] {0.07263, -0.07263, 0.22235, 0.15993, -0.15993}, within(2e-5));
    assertThat(DEFAULT.rules.memberships(z, 0.5))
        .containsExactly(
            new double[] {0.05335, 0.02863, 0.15190, 0.08152, 0.11580, 0.06215, 0.32971, 0.17694},
            within(2e-5));
    assertThat(DEFAULT.rules.rates(0.5, z))
        .containsExactly(
            new double[] {-0.10881, -0.11936, 0.03556, -0.30111, -0.20131}, within(2e-5));
  }

  @Test
  void theBlendedRulesGenerateTheNominalInputAtAllTimes() {
    InternalModel model = DEFAULT.rules.model;
    for (double t = 0; t < 4; t += 0.1) {
      double[] rates = DEFAULT.rules.rates(t, model.nominal(t));
      for (int i = 0; i < rates.length; i++) {
        double slope = (model.nominal(t + 1e-5)[i] - model.nominal(t - 1e-5)[i]) / 2e-5;
        assertThat(rates[i]).isCloseTo(slope, within(1e-8));
      }
    }
  }

  @Test
  void theGainsMatchTheCheckValuesAndAreTheSameForEveryRule() {
    assertGains(DEFAULT, 8, -41.80, 41.80, -27.34, -90.02, -59.69, 0, 0);
    assertGains(
        regulator("ref_offset: 5, ref_amplitude: 1"),
        8,
        -47.82,
        47.82,
        -32.87,
        -311.2,
        -156.7,
        0,
        0);
    assertGains(
        regulator("ref_offset: 2, ref_amplitude: 0.5, law: linear"),
        1,
        -40,
        40,
        -27.80,
        -65.03,
        -50.01);
    assertThat(DEFAULT.design.scaledLogDet).isCloseTo(5.14, within(0.02));
    assertThat(DEFAULT.design.newtonSteps).isBetween(170, 210);
  }

  @Test
  void theCertificateMatchesTheCheckValues() {
    ObserverDesign.Certificate certificate = DEFAULT.design.certificate;
    assertThat(certificate.leastOfP()).isCloseTo(0.0414, withinPercentage(5));
    assertThat(certificate.largestOfInequality()).isCloseTo(-0.0218, withinPercentage(5));
    assertThat(certificate.slowestPole()).isCloseTo(-0.1986, withinPercentage(5));
    assertThat(certificate.sampledRadius()).isCloseTo(0.99931, within(1e-5));
  }

  @Test
  void theAnchorMustOutweighTheThirdPremise() {
    String settings = "ref_offset: 2, ref_amplitude: 0.5, anchor_factor: ";
    double a3 = DEFAULT.rules.bounds[2] / (Math.PI / 2);
    assertThatThrownBy(() -> regulator(settings + 0.95 * a3)).hasMessageContaining("infeasible");
    assertThat(regulator(settings + 1.05 * a3).design.certificate.slowestPole()).isNegative();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "ref_amplitude: 0.5, anchor_factor: 0 | 300 | infeasible",
        "ref_amplitude: -2 | 300 | strictly within 0 to 10",
        "ref_amplitude: 0.5, parameters: {s_in: 2.5} | 300 | strictly within 0 to 2.5",
        "ref_amplitude: 0.5 | 7200 | too long for these gains",
        "ref_amplitude: 0.5, feedback_pole: 1000 | 300 | too long for this pole",
        "ref_amplitude: 0.5, law: pi | 86400 | at least 10 of the loop's periods"
      })
  void whatCannotWorkIsRefusedWithTheReason(String settings, double period, String reason) {
    assertThatThrownBy(() -> read("ref_offset: 2, " + settings, Context.of(period)))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(reason);
  }

  @Test
  void aReferenceOutOfReachIsWarnedOf() {
    var warnings = new ArrayList<String>();
    var context = new Context(300, Path.of(""), port -> Range.ANY, warnings::add);
    read("law: pi, ref_offset: 2, ref_amplitude: 0.5", context);
    assertThat(warnings).isEmpty();
    read("law: pi, ref_offset: 7, ref_amplitude: 2", context);
    assertThat(warnings).singleElement().asString().contains("out of reach");
  }
}
