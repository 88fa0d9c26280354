package rondo.model;

/** A transfer whose input is held through each sample. It is exact for any delay. */
public final class SampledTransfer {
  private final double gain;
  private final int wholeDelay;
  private final Transfer.Hold whole;
  private final Transfer.Hold late;

  public SampledTransfer(Transfer transfer, double sampleSeconds) {
    gain = transfer.gain();
    double samples = transfer.delaySeconds() / sampleSeconds;
    wholeDelay = (int) Math.min(1e9, samples + 1e-9);
    whole = transfer.hold(sampleSeconds);
    late = transfer.hold(Math.max(0, Math.min(1, 1 + wholeDelay - samples)) * sampleSeconds);
  }

  /** How many inputs before the present one still matter. */
  public int memory() {
    return wholeDelay + 1;
  }

  /**
   * Advances a state of two numbers, and adds the response at the end of each sample to {@code y}.
   *
   * @param u the inputs, taken as constant beyond either end
   * @param first the place in {@code u} of the first sample's input
   */
  public void run(double[] state, double[] u, int first, double[] y) {
    // The older input acts through the whole sample, and the change from it through the late part.
    double level = state[0];
    double slope = state[1];
    int last = u.length - 1;
    double older = u[Math.max(0, Math.min(last, first - wholeDelay - 1))];
    for (int k = 0; k < y.length; k++) {
      double newer = u[Math.max(0, Math.min(last, first + k - wholeDelay))];
      double toLevel = whole.yu() * older + late.yu() * (newer - older);
      double toSlope = whole.vu() * older + late.vu() * (newer - older);
      double next = whole.yy() * level + whole.yv() * slope + toLevel;
      slope = whole.vy() * level + whole.vv() * slope + toSlope;
      level = next;
      y[k] += gain * level;
      older = newer;
    }
    state[0] = level;
    state[1] = slope;
  }
}
