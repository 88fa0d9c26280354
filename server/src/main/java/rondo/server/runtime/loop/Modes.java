package rondo.server.runtime.loop;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import rondo.server.runtime.tag.Mode;

/**
 * A loop's state machine: the events that move it, what they latch, and the words for its {@link
 * LoopState}. Used under its loop's lock.
 */
final class Modes {
  private static final String WARMING_UP = "the controller is warming up";

  // What events latch. Each text is the reason, and null means that it is not so.
  Mode requested;
  @Nullable String shed;
  @Nullable String trip;
  @Nullable String outerTrip;
  @Nullable String doubt;
  @Nullable String stop;
  boolean postponed;

  /** Whether a shed or a stop calls for the fail-safe values. */
  boolean failingSafe;

  /** Whether they have been owed since before a restart. */
  boolean owing;

  // What the loop saw at its last look.
  Permit permit = Permit.UNKNOWN;

  /** Why no step could run now. */
  @Nullable String problem;

  /** What is wrong with an input that the controller does without. */
  @Nullable String missing;

  /** Which inner loop is out of Auto. */
  @Nullable String innerProblem;

  private final LoopConfig config;
  private final String noPermit;
  private final Phrase phrase = new Phrase();
  private LoopState state = LoopState.WAITING;
  private volatile Mode actual = Mode.OFF;
  private OutputSource source = OutputSource.NOTHING;
  private @Nullable String fault;
  private long faultsInRow;
  private int goodInRow;

  Modes(LoopConfig config) {
    this.config = config;
    requested = config.startMode().mode();
    noPermit = "the plant withholds its permit, " + config.permit();
  }

  LoopState state() {
    return state;
  }

  /** Any thread may read it, without the loop's lock. */
  Mode actual() {
    return actual;
  }

  /** Who is to write the outputs, given the permit. */
  OutputSource source() {
    return source;
  }

  /** Moves to the state that the latches and the last look call for. */
  void resolve() {
    if (permit == Permit.WITHHELD) {
      shed(noPermit);
      // The plant has taken over, and a later permit must not bring a jolt.
      failingSafe = false;
      owing = false;
    }
    LoopState next = LoopState.of(this);
    if (next == LoopState.AUTO && actual != Mode.AUTO) {
      fault = null;
      faultsInRow = 0;
    }
    if (next != state) { // as in Tag, to spare the garbage collector
      state = next;
      actual = next.mode == null ? actual : next.mode;
      source = next.source == null ? source : next.source;
    }
    failingSafe &= actual == Mode.SHED;
  }

  /** After a restart it is Off until it has found its feet, and an old shed writes nothing. */
  void assume(ModeState retained) {
    requested = retained.requested();
    shed = retained.shed();
    trip = retained.trip();
    owing = retained.owing();
  }

  /** A reload changes nothing of where a loop stands. */
  void continueFrom(Modes old) {
    assume(new ModeState(old.requested, old.shed, old.trip, old.owing));
    outerTrip = old.outerTrip;
    doubt = old.doubt;
    failingSafe = old.failingSafe;
    actual = old.actual;
    source = old.source;
  }

  /**
   * Any request ends a shed and a doubt, but not a trip. One for Auto in Auto forgives no faults.
   */
  void request(Mode mode) {
    requested = mode;
    shed = null;
    doubt = null;
    owing = false;
  }

  /** Misses or bad samples: the loop holds, and enough of them in a row shed it. */
  void countFaults(long count, String reason) {
    fault = reason;
    faultsInRow += count;
    goodInRow = 0;
    int limit = config.shedAfter();
    if (faultsInRow >= limit && actual == Mode.AUTO) {
      shed(limit == 1 ? reason : reason + " (" + limit + " faults in a row)");
    }
  }

  /** A fault after which the controller cannot be trusted for even one more sample. */
  void fail(String reason) {
    fault = reason;
    goodInRow = 0;
    shed(reason);
  }

  private void shed(String reason) {
    if (actual == Mode.AUTO && shed == null) {
      shed = reason;
      goodInRow = 0;
      failingSafe = config.onShed() == LoopConfig.OnShed.FAIL_SAFE;
    }
  }

  void countGood() {
    fault = null;
    faultsInRow = 0;
    boolean resumes = shed != null && config.resume() == LoopConfig.Resume.AUTO;
    if (resumes && ++goodInRow >= config.shedAfter()) {
      shed = null;
    }
  }

  /** Whether it has taken up the outputs, which in Off and Shadow are someone else's. */
  boolean isEngaged() {
    return actual != Mode.OFF && actual != Mode.SHADOW;
  }

  /** Whether a limit that is passed would trip it. Waiting for an input does not put that off. */
  boolean canTrip() {
    boolean aboutTo = state == LoopState.WAITING && permit == Permit.GRANTED;
    return trip == null && stop == null && (isEngaged() || aboutTo);
  }

  void reset() {
    endTrip(trip);
    trip = null;
  }

  /** Shares an outer loop's trip for as long as that lasts. */
  void follow(@Nullable String newOuterTrip) {
    if (newOuterTrip == null) {
      endTrip(outerTrip);
    }
    outerTrip = newOuterTrip;
  }

  /** The end of a trip starts nothing: a loop that wants Auto is left as after any shed. */
  private void endTrip(@Nullable String reason) {
    if (reason != null && requested == Mode.AUTO) {
      shed = "the trip was reset; it was: " + reason;
      failingSafe = true;
      goodInRow = 0;
    }
  }

  /** Ends control. What was requested stays as it is, for the next start. */
  void stop(String why) {
    stop = why;
    failingSafe = leavesSafe();
    actual = actual == Mode.AUTO ? Mode.SHED : actual;
  }

  /** Whether outputs that it lets go of now are due their fail-safe values. */
  boolean leavesSafe() {
    return source == OutputSource.FAIL_SAFE
        || (actual == Mode.AUTO && config.onShed() == LoopConfig.OnShed.FAIL_SAFE);
  }

  /** The mode that a request, if any, and a reset would lead to, as far as it is Manual or not. */
  Mode actualAfter(@Nullable Mode request, boolean reset) {
    Mode wanted = request == null ? requested : request;
    if (wanted != Mode.MANUAL) {
      return wanted == requested ? actual : wanted;
    }
    boolean kept = (trip != null && !reset) || outerTrip != null || (owing && request == null);
    return kept ? Mode.SHED : Mode.MANUAL;
  }

  /** What the loop is doing, and why. */
  String status() {
    String trouble = problem != null ? problem : postponed ? WARMING_UP : fault;
    return switch (state) {
      case STOPPING, STOPPED -> say(actual == Mode.SHED ? "Shed: " : "Stopped: ", stop);
      case OFF -> "Off: nothing is written";
      case SHADOW ->
          trouble == null
              ? "Shadow: computing, nothing is written"
              : say("Shadow, not computing: ", trouble);
      case TRIPPED ->
          say(
              permit == Permit.GRANTED ? "Tripped: " : "Tripped, with no permit to write: ",
              trip != null ? trip : outerTrip);
      case OWING -> "Shed: the fail-safe values are still owed from before the restart";
      case MANUAL -> manualStatus(trouble);
      case IN_DOUBT -> say("Shed: ", doubt);
      case SHED_SAFE, SHED_HOLDING -> say("Shed: ", shed);
      case NO_PERMIT -> say("Waiting in Shadow: ", noPermit);
      case TRACKING -> say("Tracking: ", innerProblem);
      case WAITING ->
          problem != null
              ? say("Waiting for good inputs: ", problem)
              : say("Waiting: ", WARMING_UP);
      case AUTO -> autoStatus(problem != null ? problem : fault);
    };
  }

  private String manualStatus(@Nullable String trouble) {
    if (permit != Permit.GRANTED) {
      boolean withheld = permit == Permit.WITHHELD || problem == null;
      return say("Manual, but nothing can be written: ", withheld ? noPermit : problem);
    }
    return trouble == null
        ? "Manual: the operator sets the outputs"
        : say("Manual; the controller cannot track: ", trouble);
  }

  private String autoStatus(@Nullable String trouble) {
    if (trouble != null) {
      return say("Holding: ", trouble);
    }
    return missing == null ? "In control" : say("In control, without an input: ", missing);
  }

  private String say(String what, @Nullable String why) {
    return phrase.of(what, requireNonNull(why));
  }
}
