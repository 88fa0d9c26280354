package rondo.control.observer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rondo.config.Records;
import rondo.control.Configured;
import rondo.control.Harness;
import rondo.model.ObservedModel;
import rondo.model.Signal;

/**
 * On a process from no paper, with no counter and no phases: the algorithm knows only the
 * interface.
 */
class ObserverMpcTest {
  /** A core that heats itself by an unknown amount, inside a cooled skin. Only the skin is read. */
  private static final class Cable implements ObservedModel {
    @Override
    public double sampleSeconds() {
      return 1;
    }

    @Override
    public List<Signal> inputs() {
      return List.of(Signal.manipulated("Fan", "", 0, 1));
    }

    @Override
    public List<Signal> unknowns() {
      return List.of(Signal.truth("Load", "", 0, 10));
    }

    @Override
    public List<Signal> sensors() {
      return List.of(Signal.measured("Skin", "K", 0, 100));
    }

    @Override
    public List<Signal> hiddenOutputs() {
      return List.of(Signal.truth("Core", "K", 0, 100));
    }

    @Override
    public Signal profile() {
      return Signal.truth("Rise", "K", 0, 100);
    }

    @Override
    public double[] positions() {
      return new double[] {0, 1};
    }

    @Override
    public double[] guess(double[] readings) {
      return new double[2];
    }

    @Override
    public void step(double[] x, double[] u, double[] d, int phase, double[] y) {
      double flow = 0.2 * (x[0] - x[1]);
      x[0] += d[0] - flow;
      x[1] += flow - (0.05 + 0.5 * u[0]) * x[1];
      y[0] = x[1];
      y[1] = x[0];
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"form: each", "form: log-mean, floor: 1", "form: window, window: 4"})
  void holdsAnOutputThatNoSensorReadsOnItsLimitWithTheLeastInput(String form) {
    ObserverSettings settings =
        Records.read(
            """
            model: cable
            profile: {spread: 10, drift: 0.01, correlation_length: 1}
            unknowns: {Load: {spread: 3, drift: 0.1, range: [0, 10]}}
            sensors: {Skin: {noise: 0.1}}
            inputs: {Fan: {ideal: 0, scale: 1, reach: 0.3}}
            limits: {Most: {output: Core, from: 10, weight: 1e4, %s}}
            max_missing: 0
            """
                .formatted(form),
            ObserverSettings.class);
    var cable = new Cable();
    Harness mpc =
        new Harness(
                new Configured<>(
                    new ObserverAlgorithm(), settings, new ObserverMpc(settings, cable)),
                1)
            .range("Fan", 0, 1)
            .put("Most", 30);
    double[] x = new double[2];
    for (int k = 0; k < 300; k++) {
      mpc.put("Skin", x[1]).auto();
      cable.step(x, new double[] {mpc.get("Fan")}, new double[] {3}, 0, new double[2]);
    }
    assertThat(mpc.frame.number(mpc.diagnostic("LoadEstimate"))).isCloseTo(3, within(1e-4));
    assertThat(x[0]).isCloseTo(30, within(0.01));
    // The core is 3 / 0.2 above the skin, so (0.05 + 0.5 fan) 15 = 3.
    assertThat(mpc.get("Fan")).isCloseTo(0.3, within(1e-3));
  }
}
