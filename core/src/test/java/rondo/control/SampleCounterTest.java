package rondo.control;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SampleCounterTest {
  @ParameterizedTest
  @CsvSource({
    "7,8,1",
    "7,7,0",
    "7,10,3",
    "65535,0,1",
    "32766,1,3",
    "9999,0,1",
    "4294967295,0,1",
    "7,500,-1",
    "500,0,-1"
  })
  void tellsASkipAndAWrapFromANewStart(double from, double to, int passed) {
    var counter = new SampleCounter(10);
    assertThat(counter.advance(from)).isEqualTo(SampleCounter.UNKNOWN);
    assertThat(counter.advance(to)).isEqualTo(passed);
  }
}
