package rondo.server.tools.simulate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rondo.config.Yaml;
import rondo.server.testing.Bench;

class ExpectationTest {
  private Bench bench;
  private Trend trend;

  @BeforeEach
  void recordATrend() {
    bench = new Bench();
    trend = new Trend(bench.plc, List.of("Truth", "Phase"));
    double[] valve = {100, 100, 0, 40, 50};
    double[] truth = {-4, 3, 0.5, 2, 0.5};
    for (int k = 0; k < 5; k++) {
      bench.tag("Tags.Valve").set(valve[k]);
      trend.record(k * 10_000_000_000L, new double[] {truth[k], k % 2});
    }
  }

  @AfterEach
  void stop() {
    bench.close();
  }

  private Verdict judge(String keys) {
    return new Expectation(Yaml.parse("{" + keys + "}", "test"), trend).judge();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "mean: Truth | 0.4",
        "min: Truth | -4",
        "max: Truth | 3",
        "peak: Truth | 4",
        "span: Truth | 7",
        "iae: Truth | 95",
        "rms: Truth, to: 10s | 3.5355339",
        "first: Truth, from: 5s | 3",
        "last: Valve - Truth | 49.5",
        "last: Valve - 1e1 | 40",
        "mean: Truth, where: {Phase: 1} | 2.5",
        "mean: Truth, except: [10s, 30s] | -0.5",
        "settling_time: Truth, within: 1, from: 10s | 30",
        "time_on_bound: Valve | 30"
      })
  void measuresAndJudges(String keys, double expected) {
    assertThat(judge(keys + ", near: " + expected + ", tolerance: 1e-6").passed()).isTrue();
    assertThat(judge(keys + ", above: " + (expected + 1e-3)).passed()).isFalse();
  }

  @Test
  void whatCannotBeMeasuredFails() {
    assertThat(judge("max: Truth, from: 1h, at_most: 9").detail())
        .isEqualTo("no sample lies in the window");
    assertThat(judge("max: Temp, at_most: 9").detail()).isEqualTo("no good value at 0s");
    assertThat(judge("settling_time: Truth, within: 0.1, at_most: 1e9").passed()).isFalse();
    assertThatThrownBy(() -> judge("max: Truth")).hasMessageContaining("can never fail");
  }
}
