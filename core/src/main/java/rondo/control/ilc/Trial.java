package rondo.control.ilc;

import java.util.Arrays;

/**
 * What the update keeps of one good batch.
 *
 * @param input w[0..N−1]: the input applied, less the share of the feedback that is not carried
 *     over
 * @param error e[0..N]
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record Trial(double[] input, double[] error) {

  double peakError() {
    return Arrays.stream(error).map(Math::abs).max().orElseThrow();
  }

  double rmsError() {
    return Math.sqrt(Arrays.stream(error).map(e -> e * e).average().orElseThrow());
  }
}
