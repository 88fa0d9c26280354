package rondo.server.tools.simulate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import rondo.config.Yaml;
import rondo.server.testing.Bench;

class SeriesTest {
  private static List<Boolean> verdicts(String keys) {
    try (var bench = new Bench()) {
      var trend = new Trend(bench.plc, List.of("Error", "Batch"));
      trend.record(0, new double[] {10, 1});
      trend.record(1_000_000_000, new double[] {-4, 2});
      return Series.expand(Yaml.parse("{" + keys + "}", "test")).stream()
          .map(node -> new Expectation(node, trend).judge().passed())
          .toList();
    }
  }

  @Test
  void eachValueIsJudgedAgainstItsOwnFigure() {
    String each = "peak: Error, each: {Batch: [1, 2]}, ";
    assertThat(verdicts(each + "below: 5")).containsExactly(false, true);
    assertThat(verdicts(each + "near: [11, 5], tolerance: 0.1, tolerance_percent: 10"))
        .containsExactly(true, false);
    assertThatThrownBy(() -> verdicts(each + "near: [10], tolerance: 1"))
        .hasMessageContaining("one for each value");
  }
}
