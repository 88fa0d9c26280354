package rondo.control.ilc;

import java.util.Arrays;

/** What the update keeps of one good batch. */
final class Trial {
  /** w[0..N−1]: the input applied, less the share of the feedback that is not carried over. */
  final double[] input;

  /** e[0..N]. */
  final double[] error;

  Trial(double[] input, double[] error) {
    this.input = input;
    this.error = error;
  }

  double peakError() {
    return Arrays.stream(error).map(Math::abs).max().orElseThrow();
  }

  double rmsError() {
    return Math.sqrt(Arrays.stream(error).map(e -> e * e).average().orElseThrow());
  }
}
