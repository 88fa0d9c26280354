package rondo.math;

/** A closed interval. Either end may be infinite. */
public record Range(double low, double high) {
  public static final Range ANY = new Range(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

  public Range {
    if (!(low <= high)) {
      throw new IllegalArgumentException(
          "a range runs from low to high, not " + low + " to " + high);
    }
  }

  public boolean contains(double value) {
    return low <= value && value <= high;
  }

  public double clamp(double value) {
    return Math.max(low, Math.min(high, value));
  }

  public double span() {
    return high - low;
  }

  public boolean isFinite() {
    return Double.isFinite(low) && Double.isFinite(high);
  }

  @Override
  public String toString() {
    return Numbers.exact(low) + " to " + Numbers.exact(high);
  }
}
