package rondo.server.api.http;

/**
 * Thins a tag's changes to two values for each interval: its extremes, in the order that they came.
 * So no spike is lost, however long the span. A value holds until the next, and NaN is a gap.
 */
final class MinMaxDecimator {
  private final long fromMillis;
  private final double intervalMillis;
  private final double[] values;
  private int interval;
  private double held;
  private double least;
  private double greatest;
  private boolean rising;
  private boolean broken;

  MinMaxDecimator(long fromMillis, long toMillis, int intervals, double valueAtStart) {
    this.fromMillis = fromMillis;
    intervalMillis = (double) (toMillis - fromMillis) / intervals;
    values = new double[2 * intervals];
    held = valueAtStart;
    open();
  }

  /** Changes come in order of time. */
  void add(long millis, double value) {
    closeUpTo(Math.min(values.length / 2 - 1, (int) ((millis - fromMillis) / intervalMillis)));
    held = value;
    broken |= Double.isNaN(value);
    if (value < least || Double.isNaN(least)) {
      least = value;
      rising = false;
    }
    if (value > greatest || Double.isNaN(greatest)) {
      greatest = value;
      rising = true;
    }
  }

  double[] finish() {
    closeUpTo(values.length / 2);
    return values;
  }

  private void closeUpTo(int next) {
    for (; interval < next; interval++) {
      values[2 * interval] = rising ? least : greatest;
      values[2 * interval + 1] = broken ? Double.NaN : rising ? greatest : least;
      open();
    }
  }

  private void open() {
    least = held;
    greatest = held;
    broken = false;
  }
}
