package rondo.control.repetitive;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class CycleLengthTest {
  @Test
  void onlyAWholeCycleOfAnotherLengthCounts() {
    var length = new CycleLength(120);
    assertThat(length.differs(7, 90, 1000)).as("joined mid-cycle").isFalse();
    assertThat(length.differs(8, 0.4, 1031)).isFalse();
    assertThat(length.differs(11, 30, 1421)).as("cycles skipped").isFalse();
    assertThat(length.differs(12, 0, 1491)).as("100 s").isTrue();
    assertThat(length.differs(12, 30, 1521)).isTrue();
    assertThat(length.differs(13, 0, 1611)).isFalse();
  }
}
