package rondo.server.runtime.loop;

import rondo.control.Controller;

/**
 * Makes each entry to Auto bumpless, for any controller. One that has not seen the outputs leave
 * its hands first tracks for a sample. Then, unless it says that it needs no help, its results are
 * faded in: write k after the entry goes k / 5 of the way from the last command to the result.
 */
final class TakeOver {
  private static final int SAMPLES = 5;

  private final boolean fades;
  private boolean away;
  private boolean wasInControl;
  private int sample = SAMPLES;

  TakeOver(Controller<?> controller) {
    fades = !controller.isBumpless();
  }

  /** The outputs are, or have been, out of the controller's hands. */
  void interrupt() {
    away = true;
  }

  /**
   * Counts a sample that the controller is about to get. False if it must track instead of step.
   *
   * @param betweenRuns whether it was resting, so that this sample opens a run of its own design
   */
  boolean begin(boolean inAuto, boolean betweenRuns) {
    boolean entering = inAuto && away;
    boolean unaware = entering && wasInControl && !betweenRuns;
    sample = entering && fades && !betweenRuns ? 0 : Math.min(SAMPLES, sample + 1);
    away = !inAuto || unaware;
    wasInControl = inAuto && !unaware;
    return !unaware;
  }

  boolean isUnderWay() {
    return away || sample < SAMPLES;
  }

  /** How much of the way to the controller's result this sample's write goes. */
  double share() {
    return wasInControl ? (double) sample / SAMPLES : 1;
  }
}
