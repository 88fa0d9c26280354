package rondo.control.ilc;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The record of one batch as it runs, and the verdict on whether it may be learned from. */
final class Batch {
  /** The most samples in a row that may be missing. */
  private static final int MAX_GAP = 3;

  final double number;

  /** NaN where there was no sample. */
  final double[] measured;

  private final double[] error;
  private final double[] input;
  private final double[] feedback;
  private final boolean awaited;
  private int last = -1;
  private boolean ended;
  private @Nullable String flaw;

  /** {@code awaited} says that the loop was running before this batch began. */
  Batch(double number, int intervals, boolean awaited) {
    this.number = number;
    this.awaited = awaited;
    measured = new double[intervals + 1];
    Arrays.fill(measured, Double.NaN);
    error = new double[intervals + 1];
    input = new double[intervals + 1];
    feedback = new double[intervals + 1];
  }

  /** Whether sample k of the batch with this number belongs here. */
  boolean continuesWith(double otherNumber, int k) {
    return otherNumber == number && k >= last;
  }

  /** Records sample k, the feedback action Kp e, and the input in force since the last sample. */
  void sample(int k, double y, double e, double feedbackAction, double applied) {
    int missing = k - last - 1;
    if (last < 0 && missing > (awaited ? MAX_GAP : 0)) {
      spoil("it was joined late");
    } else if (missing > MAX_GAP) {
      spoil(missing + " samples in a row were missing");
    }
    measured[k] = y;
    error[k] = e;
    feedback[k] = feedbackAction;
    bridge(error, k);
    bridge(feedback, k);
    // By the last sample the plant may have shut its own valves, so the command stands for them.
    boolean isFinal = k == error.length - 1 && last >= 0;
    Arrays.fill(input, Math.max(0, last), k, isFinal ? input[last] : applied);
    last = k;
  }

  /** Fills the samples missing before k with a straight line. */
  private void bridge(double[] values, int k) {
    double from = values[last < 0 ? k : last];
    for (int j = last + 1; j < k; j++) {
      values[j] = from + (values[k] - from) * (j - last) / (k - last);
    }
  }

  /** Notes the limited input asked for at the latest sample. */
  void command(double u) {
    input[last] = u;
  }

  /** Bars the batch from learning. The first reason is kept. */
  void spoil(String reason) {
    flaw = flaw == null ? reason : flaw;
  }

  @Nullable String flaw() {
    return flaw;
  }

  void end() {
    ended = true;
  }

  boolean hasEnded() {
    return ended;
  }

  /** w = u − (1 − carry) Kp e. Learning from the limited u is the anti-windup. */
  Trial trial(double carry) {
    double[] w = new double[input.length - 1];
    Arrays.setAll(w, k -> input[k] - (1 - carry) * feedback[k]);
    return new Trial(w, error);
  }
}
