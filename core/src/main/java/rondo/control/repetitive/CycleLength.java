package rondo.control.repetitive;

/**
 * Notices a plant whose cycle is not as long as the model's, which would make every plan mistimed.
 */
final class CycleLength {
  private static final double TOLERANCE = 0.05;

  private final double modelSeconds;
  private double count = Double.NaN;
  private double startSeconds;
  private boolean differs;

  CycleLength(double modelSeconds) {
    this.modelSeconds = modelSeconds;
  }

  /** Whether the last whole cycle was too long or too short. */
  boolean differs(double newCount, double secondsIntoCycle, double nowSeconds) {
    double newStartSeconds = nowSeconds - secondsIntoCycle;
    if (newCount == count + 1) {
      differs = Math.abs(newStartSeconds - startSeconds - modelSeconds) > TOLERANCE * modelSeconds;
    }
    if (newCount != count) {
      count = newCount;
      startSeconds = newStartSeconds;
    }
    return differs;
  }
}
