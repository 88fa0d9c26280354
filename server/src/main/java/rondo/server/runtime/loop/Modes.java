package rondo.server.runtime.loop;

import org.jspecify.annotations.Nullable;
import rondo.server.runtime.tag.Mode;

/**
 * The rules by which a loop's actual mode follows the requested one, and the words for why it does
 * not.
 */
final class Modes {
  private static final String WARMING_UP = "the controller is warming up";

  private final LoopConfig config;
  private final String noPermit;
  private final Phrase phrase = new Phrase();
  private Mode requested;
  private volatile Mode actual = Mode.OFF;
  private String status = "Starting";

  private @Nullable String shedReason;
  private @Nullable String tripReason;
  private boolean failingSafe;
  private boolean stopped;
  boolean postponed;
  private @Nullable String fault;
  private long faultsInRow;
  private int goodInRow;

  Modes(LoopConfig config) {
    this.config = config;
    requested = config.startMode().mode();
    noPermit = "the plant withholds its permit, " + config.permit();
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

  boolean isTripped() {
    return tripReason != null;
  }

  ModeState modeState() {
    return new ModeState(requested, actual, shedReason, tripReason, failingSafe);
  }

  void assume(ModeState modeState) {
    requested = modeState.requested();
    actual = modeState.actual();
    shedReason = modeState.shed();
    tripReason = modeState.trip();
    failingSafe = modeState.failingSafe();
  }

  /** Any request ends a shed, but not a trip. One for the mode in force forgives no faults. */
  void request(Mode mode) {
    requested = mode;
    shedReason = null;
  }

  /** Misses or bad samples: the loop holds, and enough of them in a row shed it. */
  void countFaults(long count, String reason) {
    fault = reason;
    faultsInRow += count;
    goodInRow = 0;
    if (faultsInRow >= config.shedAfter() && actual == Mode.AUTO) {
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
      goodInRow = 0;
      failingSafe = config.onShed() == LoopConfig.OnShed.FAIL_SAFE;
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

  /** Whether a limit that is passed now would trip the loop. Off and Shadow have no say. */
  boolean canTrip() {
    return tripReason == null && !stopped && actual != Mode.OFF && actual != Mode.SHADOW;
  }

  void trip(String reason) {
    tripReason = reason;
  }

  /** A reset starts nothing: a loop that wants Auto is left as after any shed. */
  void reset() {
    if (requested == Mode.AUTO) {
      shedReason = "the trip was reset; it was: " + tripReason;
      failingSafe = true;
      goodInRow = 0;
    }
    tripReason = null;
  }

  /** Leaves Auto for good. What was requested stays as it is, for the next start. */
  void stop(String why) {
    stopped = true;
    if (actual == Mode.AUTO) {
      failingSafe = config.onShed() == LoopConfig.OnShed.FAIL_SAFE;
      become(Mode.SHED, "Shed: ", why);
    }
  }

  /** The mode that a request and a reset would lead to, as far as that is Manual or not. */
  Mode actualAfter(Mode request, boolean reset) {
    if (request == Mode.MANUAL) {
      return tripReason == null || reset ? Mode.MANUAL : Mode.SHED;
    }
    return request == requested ? actual : request;
  }

  /** What the mode calls for, given the permit. */
  OutputSource source() {
    return switch (actual) {
      case AUTO -> OutputSource.CONTROLLER;
      case MANUAL -> stopped ? OutputSource.NOTHING : OutputSource.OPERATOR;
      case SHED ->
          failingSafe || tripReason != null ? OutputSource.FAIL_SAFE : OutputSource.NOTHING;
      default -> OutputSource.NOTHING;
    };
  }

  /**
   * Works out the actual mode and its status.
   *
   * @param problem why no step could run now, if none could
   * @param missing what is wrong with an input that the controller does without
   * @param innerProblem which inner loop is out of Auto, if one is
   */
  void resolve(
      @Nullable String problem,
      @Nullable String missing,
      @Nullable String innerProblem,
      Permit permit) {
    if (permit == Permit.WITHHELD) {
      shed(noPermit);
      failingSafe = false; // the plant has taken over, and a later permit must not bring a jolt
    }
    if (stopped) {
      return;
    }
    String trouble = problem != null ? problem : postponed ? WARMING_UP : fault;
    if (requested == Mode.OFF) {
      become(Mode.OFF, "Off: nothing is written", "");
    } else if (requested == Mode.SHADOW) {
      become(
          Mode.SHADOW, "Shadow: computing, nothing is written", "Shadow, not computing: ", trouble);
    } else if (tripReason != null) {
      become(
          Mode.SHED,
          permit == Permit.GRANTED ? "Tripped: " : "Tripped, with no permit to write: ",
          tripReason);
    } else if (requested == Mode.AUTO) {
      resolveAuto(problem, missing, innerProblem, permit);
    } else if (permit != Permit.GRANTED) {
      become(
          Mode.MANUAL,
          "Manual, but nothing can be written: ",
          permit == Permit.WITHHELD || problem == null ? noPermit : problem);
    } else {
      become(
          Mode.MANUAL,
          "Manual: the operator sets the outputs",
          "Manual; the controller cannot track: ",
          trouble);
    }
    failingSafe &= actual == Mode.SHED;
  }

  private void resolveAuto(
      @Nullable String problem,
      @Nullable String missing,
      @Nullable String innerProblem,
      Permit permit) {
    if (shedReason != null) {
      become(Mode.SHED, "Shed: ", shedReason);
    } else if (permit == Permit.WITHHELD) {
      become(Mode.SHADOW, "Waiting in Shadow: ", noPermit);
    } else if (innerProblem != null) {
      become(Mode.MANUAL, "Tracking: ", innerProblem);
    } else if (actual != Mode.AUTO && problem != null) {
      become(actual, "Waiting for good inputs: ", problem);
    } else if (actual != Mode.AUTO && postponed) {
      become(actual, "Waiting: ", WARMING_UP);
    } else {
      if (actual != Mode.AUTO) {
        fault = null;
        faultsInRow = 0;
      }
      String trouble = problem != null ? problem : fault;
      if (trouble != null) {
        become(Mode.AUTO, "Holding: ", trouble);
      } else {
        become(Mode.AUTO, "In control", "In control, without an input: ", missing);
      }
    }
  }

  private void become(Mode mode, String ifWell, String ifNot, @Nullable String trouble) {
    become(mode, trouble == null ? ifWell : ifNot, trouble == null ? "" : trouble);
  }

  private void become(Mode mode, String what, String why) {
    String words = phrase.of(what, why);
    if (actual != mode || !status.equals(words)) { // as in Tag, to spare the garbage collector
      actual = mode;
      status = words;
    }
  }
}
