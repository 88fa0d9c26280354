package rondo.server.api.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class MinMaxDecimatorTest {
  @Test
  void aValueHoldsUntilTheNextAndBadQualityLeavesAGap() {
    var envelope = new MinMaxDecimator(0, 50, 5, 7);
    envelope.add(12, 3);
    envelope.add(25, Double.NaN);
    envelope.add(41, 9);
    assertThat(Arrays.toString(envelope.finish()))
        .isEqualTo("[7.0, 7.0, 7.0, 3.0, 3.0, NaN, NaN, NaN, 9.0, 9.0]");
  }

  @Property(tries = 200, seed = "1")
  void noSpikeIsLost(@ForAll long seed) {
    var random = new Random(seed);
    double[] values = random.doubles(1 + random.nextInt(5000)).toArray();
    var envelope = new MinMaxDecimator(0, values.length, 1 + random.nextInt(50), values[0]);
    IntStream.range(0, values.length).forEach(i -> envelope.add(i, values[i]));
    assertThat(envelope.finish())
        .contains(
            Arrays.stream(values).min().orElseThrow(), Arrays.stream(values).max().orElseThrow());
  }
}
