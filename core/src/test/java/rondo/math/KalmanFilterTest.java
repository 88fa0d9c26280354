package rondo.math;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.ejml.data.DMatrixRMaj;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;

class KalmanFilterTest {
  @Property(tries = 100, seed = "1")
  void equalsTheJointUpdateOfTheReadingsThatArePresent(@ForAll long seed) {
    var random = new Random(seed);
    int n = random.nextInt(1, 9);
    SimpleMatrix root = SimpleMatrix.random_DDRM(n, n, -1, 1, random);
    SimpleMatrix f = SimpleMatrix.random_DDRM(n, n, -1, 1, random);
    SimpleMatrix h = SimpleMatrix.random_DDRM(4, n, -1, 1, random);
    SimpleMatrix p = root.mult(root.transpose());
    double[] e = {random.nextGaussian(), random.nextGaussian(), random.nextGaussian(), Double.NaN};
    var filter = new KalmanFilter(n);
    filter.reset(new double[n], p.getDDRM());
    filter.predict(new double[n], f.getDDRM(), SimpleMatrix.identity(n).getDDRM());
    double[] change = filter.correct(e, h.getDDRM(), new double[] {0.1, 1, 2, Double.NaN});

    p = f.mult(p).mult(f.transpose()).plus(SimpleMatrix.identity(n));
    h = h.rows(0, 3);
    SimpleMatrix s = h.mult(p).mult(h.transpose()).plus(SimpleMatrix.diag(0.1, 1, 2));
    SimpleMatrix gain = p.mult(h.transpose()).mult(s.invert());
    double[] x = gain.mult(new SimpleMatrix(e).rows(0, 3)).getDDRM().data;
    assertThat(filter.state()).containsExactly(x, within(1e-10)).containsExactly(change);
    assertThat(new DMatrixRMaj(filter.covariance()).data)
        .containsExactly(p.minus(gain.mult(h).mult(p)).getDDRM().data, within(1e-10));
  }

  @Property(tries = 50, seed = "2")
  void transformsByAMapOfSomeRowsAsByItsWholeMatrix(@ForAll long seed) {
    var random = new Random(seed);
    int n = random.nextInt(1, 50);
    int from = random.nextInt(n);
    int to = random.nextInt(from + 1, n + 1);
    SimpleMatrix root = SimpleMatrix.random_DDRM(n, n, -1, 1, random);
    SimpleMatrix p = root.mult(root.transpose());
    SimpleMatrix changed = SimpleMatrix.random_DDRM(to - from, n, -1, 1, random);
    var filter = new KalmanFilter(n);
    filter.reset(new double[n], p.getDDRM());
    filter.transform(
        from,
        to,
        rows ->
            System.arraycopy(Rows.times(changed.toArray2(), rows, 0), 0, rows, from, to - from));

    SimpleMatrix f = SimpleMatrix.identity(n);
    f.insertIntoThis(from, 0, changed);
    var result = new SimpleMatrix(filter.covariance());
    assertThat(result.minus(f.mult(p).mult(f.transpose())).elementMaxAbs()).isLessThan(1e-10);
    assertThat(result.minus(result.transpose()).elementMaxAbs()).isZero();
  }

  @Test
  void aRandomWalkReachesTheVarianceOfItsRiccatiEquation() {
    var filter = new KalmanFilter(1);
    var one = new DMatrixRMaj(new double[] {1});
    for (int sample = 0; sample < 50; sample++) {
      filter.predict(filter.state(), one, one);
      filter.correct(new double[] {5 - filter.state()[0]}, one, new double[] {1});
    }
    // P = (P + 1) / (P + 2)
    assertThat(filter.covariance()[0][0]).isCloseTo((Math.sqrt(5) - 1) / 2, within(1e-12));
    assertThat(filter.state()[0]).isCloseTo(5, within(1e-12));
  }
}
