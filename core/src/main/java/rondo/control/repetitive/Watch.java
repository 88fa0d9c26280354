package rondo.control.repetitive;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import rondo.model.CyclicModel;
import rondo.model.CyclicModel.Target;

/** Notices readings that have stopped, and errors that will not go away. */
final class Watch {
  private final List<Target> targets;
  private final int patienceCycles;
  private final int lastStage;

  // All in cycles. Until the first reading it counts as blind.
  private int blind;
  private final int[] unread;
  private final int[] offset;
  private final double[] watchedSetpoints;

  Watch(CyclicModel model, RepetitiveSettings settings) {
    targets = model.targets();
    patienceCycles = settings.maxDelayCycles() + 1;
    lastStage = model.timing().stages() - 1;
    blind = patienceCycles + 1;
    unread = new int[targets.size()];
    offset = new int[targets.size()];
    watchedSetpoints = new double[targets.size()];
  }

  /** Notes the end of a stage, whether or not readings come for it. */
  void pass(int stage) {
    if (stage == lastStage) {
      blind = Math.min(blind, patienceCycles) + 1;
      Arrays.setAll(unread, k -> Math.min(unread[k], patienceCycles) + 1);
    }
  }

  /** Notes the outputs read at the end of a stage, of which any may be NaN. */
  void read(int stage, double[] y, double[] setpoints, RepetitiveSettings settings) {
    if (!Arrays.stream(y).allMatch(Double::isNaN)) {
      blind = 0;
    }
    double band = Objects.requireNonNullElse(settings.offsetBand(), Double.POSITIVE_INFINITY);
    for (int k = 0; k < targets.size(); k++) {
      double value = y[targets.get(k).output()];
      if (targets.get(k).stage() == stage && !Double.isNaN(value)) {
        unread[k] = 0;
        boolean lasts =
            setpoints[k] == watchedSetpoints[k] && Math.abs(value - setpoints[k]) > band;
        offset[k] = lasts ? offset[k] + 1 : 0;
        watchedSetpoints[k] = setpoints[k];
      }
    }
  }

  /** An error is no fault of a controller that is not in control. */
  void excuse() {
    Arrays.fill(offset, 0);
  }

  /** Goes on from a saved state, which was made from readings. */
  void resume() {
    blind = 0;
  }

  boolean isBlind() {
    return blind > patienceCycles;
  }

  boolean missesReadings() {
    return Arrays.stream(unread).anyMatch(cycles -> cycles > patienceCycles);
  }

  boolean hasLastingOffset(RepetitiveSettings settings) {
    return Arrays.stream(offset).anyMatch(cycles -> cycles >= settings.offsetCycles());
  }
}
