package rondo.control;

/** Follows a plant's count of samples or cycles, which may skip, wrap round or start again. */
public final class SampleCounter {
  /** What {@link #advance} gives for the first count, and for one that started again. */
  public static final int UNKNOWN = -1;

  /** Where counters wrap: the PLC's usual decimal limits, and its integer types. */
  private static final double[] MODULI = {
    1e3, 1e4, 0x1p15, 0x1p16, 1e5, 1e6, 0x1p24, 0x1p31, 0x1p32
  };

  private final int maxGap;
  private double last = Double.NaN;

  /** A counter for which a step of more than {@code maxGap} is a new start. */
  public SampleCounter(int maxGap) {
    this.maxGap = maxGap;
  }

  /** How many samples have passed since the last count, from 0 to the largest gap, or UNKNOWN. */
  public int advance(double count) {
    double gap = count - last;
    for (int i = 0; gap < 0 && i < MODULI.length; i++) {
      double wrapped = gap + MODULI[i];
      if (last < MODULI[i] && wrapped >= 1 && wrapped <= maxGap) {
        gap = wrapped;
      }
    }
    last = count;
    return gap >= 0 && gap <= maxGap ? (int) Math.round(gap) : UNKNOWN;
  }

  /** The last count, or NaN. */
  public double last() {
    return last;
  }

  /** Goes on from {@code count}; NaN forgets the last one. */
  public void reset(double count) {
    last = count;
  }
}
