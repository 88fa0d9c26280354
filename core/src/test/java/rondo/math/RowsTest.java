package rondo.math;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.ejml.simple.SimpleMatrix;

class RowsTest {
  @Property(tries = 50, seed = "1")
  void multipliesAsEjmlDoesWhateverTheWidthAndTheZeros(@ForAll long seed) {
    var random = new Random(seed);
    int inner = 1 + random.nextInt(50);
    var left =
        SimpleMatrix.random_DDRM(3, inner, -1, 1, random)
            .elementOp((int row, int column, double value) -> Math.max(0, value));
    var right = SimpleMatrix.random_DDRM(2 + inner, 1 + random.nextInt(130), -1, 1, random);
    var product = new SimpleMatrix(Rows.times(left.toArray2(), right.toArray2(), 2));
    assertThat(product.minus(left.mult(right.rows(2, 2 + inner))).elementMaxAbs())
        .isLessThan(1e-12);
  }
}
