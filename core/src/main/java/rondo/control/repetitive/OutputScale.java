package rondo.control.repetitive;

import java.util.Arrays;
import rondo.math.Range;

/** The scale on which outputs are filtered and steered. */
enum OutputScale {
  LINEAR,

  /**
   * 0.1 ln(p / (1 − p)), for fractions. It depends only on the ratio of the two parts, so a change
   * in the supply of either is a pure offset.
   */
  LOG_ODDS;

  private static final double FACTOR = 0.1;
  private static final Range FINITE = new Range(1e-4, 1 - 1e-4);

  static OutputScale of(RepetitiveSettings settings) {
    return settings.logOdds() ? LOG_ODDS : LINEAR;
  }

  double scaled(double y) {
    double p = FINITE.clamp(y);
    return this == LINEAR ? y : FACTOR * Math.log(p / (1 - p));
  }

  double[] scaled(double[] y) {
    return Arrays.stream(y).map(this::scaled).toArray();
  }

  double slope(double y) {
    double p = FINITE.clamp(y);
    return this == LINEAR ? 1 : FACTOR / (p * (1 - p));
  }

  double plain(double scaled) {
    return this == LINEAR ? scaled : 1 / (1 + Math.exp(-scaled / FACTOR));
  }
}
