package rondo.server.loop;

import org.jspecify.annotations.Nullable;
import rondo.server.tag.Mode;

/**
 * The rules by which a loop's actual mode follows the requested one, and the words for why it does
 * not.
 */
final class Modes {
  private final LoopConfig config;
  private Mode requested;
  private volatile Mode actual = Mode.OFF;
  private String status = "Starting";

  private @Nullable String shedReason;
  private @Nullable String fault;
  private long faultsInRow;
  private int goodInRow;

  Modes(LoopConfig config) {
    this.config = config;
    requested = config.startMode();
  }

  Mode requested() {
    return requested;
  }

  /** Any thread may read it, without the loop's lock. */
  Mode actual() {
    return actual;
  }

  String status() {
    return status;
  }

  /** Any request ends a shed. One for the mode already in force forgives no faults. */
  void request(Mode mode) {
    requested = mode;
    shedReason = null;
  }

  /** Misses or bad samples: the loop holds, and enough of them in a row shed it. */
  void countFaults(long count, String reason) {
    fault = reason;
    faultsInRow += count;
    goodInRow = 0;
    if (faultsInRow >= config.shedAfter()) {
      shed(
          config.shedAfter() == 1
              ? reason
              : reason + " (" + config.shedAfter() + " faults in a row)");
    }
  }

  /** A fault after which the controller cannot be trusted for even one more sample. */
  void fail(String reason) {
    fault = reason;
    goodInRow = 0;
    shed(reason);
  }

  private void shed(String reason) {
    if (actual == Mode.AUTO && shedReason == null) {
      shedReason = reason;
    }
  }

  void countGood() {
    fault = null;
    faultsInRow = 0;
    if (shedReason != null
        && config.resume() == LoopConfig.Resume.AUTO
        && ++goodInRow >= config.shedAfter()) {
      shedReason = null;
    }
  }

  /**
   * Works out the actual mode and its status.
   *
   * @param inputProblem why the inputs are not good now, if they are not
   * @param innerProblem which inner loop is out of Auto, if one is
   */
  void resolve(@Nullable String inputProblem, @Nullable String innerProblem) {
    Mode before = actual;
    String trouble = inputProblem != null ? inputProblem : fault;
    switch (requested) {
      case OFF -> become(Mode.OFF, "Off: nothing is written");
      case MANUAL ->
          become(
              Mode.MANUAL,
              trouble == null
                  ? "Manual: the operator sets the outputs"
                  : "Manual; the controller cannot track: " + trouble);
      case SHADOW ->
          become(
              Mode.SHADOW,
              trouble == null
                  ? "Shadow: computing, nothing is written"
                  : "Shadow, not computing: " + trouble);
      default -> resolveAuto(inputProblem, innerProblem, trouble);
    }
    if (actual == Mode.AUTO && before != Mode.AUTO) {
      fault = null;
      faultsInRow = 0;
    }
  }

  private void resolveAuto(
      @Nullable String inputProblem, @Nullable String innerProblem, @Nullable String trouble) {
    if (shedReason != null) {
      become(Mode.SHED, "Shed: " + shedReason);
    } else if (innerProblem != null) {
      become(Mode.MANUAL, "Tracking: " + innerProblem);
    } else if (actual != Mode.AUTO && inputProblem != null) {
      become(actual, "Waiting for good inputs: " + inputProblem);
    } else if (actual == Mode.AUTO && trouble != null) {
      become(Mode.AUTO, "Holding: " + trouble);
    } else {
      become(Mode.AUTO, "In control");
    }
  }

  private void become(Mode mode, String why) {
    actual = mode;
    status = why;
  }
}
