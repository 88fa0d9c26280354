package rondo.server.faults;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import rondo.math.Range;
import rondo.server.runtime.tag.Mode;

/**
 * What one loop must and must not do to its valve. It is written from the manual, and knows only
 * what crossed the wire and what an operator saw and did.
 */
final class ValveRules {
  private static final double ROUNDING = 1e-6;

  /** The five seconds for which a readback may lie, and a little more. */
  private static final long PATIENCE_MS = 6000;

  final Design design;
  final Console console;
  final Valve valve;
  final TripRules trip;
  final FailSafeRules failSafe;
  Range range = new Range(0, 100);

  private final Rig rig;
  private final Map<String, Integer> seen;

  /** Where the next move may start: the last write, and what the plant has handed over since. */
  private final Set<Double> origins = new HashSet<>(Set.of(40.0));

  /** A write that got no answer, and the one before it. A device that rounds hides which it has. */
  private final Set<Double> unsure = new HashSet<>();

  private double lastWrite = 40;
  private long movedMs = -Design.PERIOD_MS;
  private Mode mode = Mode.OFF;
  private boolean startingUp = true;
  private boolean plantHasIt;
  private boolean wasInHand;
  private boolean unread;
  private boolean tampered;
  private boolean entering;
  private boolean inDoubt;
  private int hangUps;
  private double target = Double.NaN;
  private long targetDueMs;
  private long healthySinceMs = -PATIENCE_MS;
  private long astraySinceMs;
  private long stuckSinceMs;
  private double gapWhenStuck;
  private long goodSensorMs;

  ValveRules(Design design, Rig rig, Map<String, Integer> seen) {
    this.design = design;
    this.rig = rig;
    this.seen = seen;
    console = new Console(design.name());
    valve = rig.valveOf(design.name());
    trip = new TripRules(console, rig, design.tripDelayMs());
    failSafe = new FailSafeRules(design, console, rig);
  }

  boolean isPermitted() {
    return !design.permit() || rig.served.getOrDefault("Permit", 0.0) == 1;
  }

  private double served(String point) {
    return rig.served.getOrDefault(point + valve.name, Double.NaN);
  }

  private void count(String event) {
    seen.merge(event, 1, Integer::sum);
  }

  /** After anything that could have changed the loop's mode. */
  void see(long nowMs) {
    Mode now = console.actual();
    boolean withheld = design.permit() && rig.served.getOrDefault("Permit", 1.0) == 0;
    if (mode == Mode.AUTO && now == Mode.SHED && !console.status().startsWith("Tripped")) {
      failSafe.shed();
    }
    if (withheld) {
      failSafe.forgive();
      plantHasIt = true;
    }
    plantHasIt |= console.requested() == Mode.SHADOW;
    failSafe.see();
    goodSensorMs = Double.isNaN(served("Pv")) ? goodSensorMs : nowMs;
    stuckSinceMs = now == Mode.AUTO ? stuckSinceMs : nowMs;
    entering =
        now == Mode.AUTO
            && hangUps == rig.hangUps
            && (entering || (mode != Mode.AUTO && !startingUp));
    startingUp &= now != Mode.AUTO;
    hangUps = rig.hangUps;
    target = now == Mode.MANUAL ? target : Double.NaN;

    boolean inHand =
        !plantHasIt && isPermitted() && (now == Mode.AUTO || (now == Mode.MANUAL && !tampered));
    if (mode == Mode.OFF && now == Mode.OFF && !Double.isNaN(served("Valve"))) {
      origins.clear();
    }
    if (!inHand || !wasInHand || unread || (valve.wholeUnits && !unsure.isEmpty())) {
      offerHandOver();
    }
    wasInHand = inHand;
    unread &= Double.isNaN(served("Valve"));
    mode = now;
    console.require(
        !inDoubt || now != Mode.AUTO, "no loop goes to Auto by itself after the store was lost");
    trip.check(nowMs, isPermitted());
  }

  private void offerHandOver() {
    origins.add(valve.register);
    origins.add(served("Valve"));
    if (plantHasIt && design.readback()) {
      origins.add(range.clamp(served("Is")));
    }
  }

  /** Someone else has changed the register. */
  void tampered(long nowMs) {
    tampered = true;
    wasInHand &= mode == Mode.AUTO;
    origins.addAll(unsure);
    healthySinceMs = nowMs;
    failSafe.disturbed();
  }

  void requested() {
    inDoubt = false;
    failSafe.forgive();
    failSafe.disturbed();
  }

  /** An operator's value, before the answer to it. */
  void entered(double value, long nowMs) {
    target = value;
    double rate = design.ratePerSecond();
    targetDueMs = nowMs + 2000 + (rate == 0 ? 0 : Math.round(1000 * furthestFrom(value) / rate));
  }

  /** The longest way that it may have to go. */
  double furthestFrom(double value) {
    return origins.stream()
        .filter(Double::isFinite)
        .mapToDouble(from -> Math.abs(value - from))
        .max()
        .orElse(0);
  }

  void refusedEntry() {
    target = Double.NaN;
  }

  /** A loop that a reload has built again counts its faults afresh. */
  void rebuilt(long nowMs) {
    goodSensorMs = nowMs;
  }

  /** A setpoint that jumps may rightly move the output further. */
  void setpointChanged(long nowMs) {
    stuckSinceMs = nowMs;
  }

  /** A reload has had the server read the valve afresh. */
  void reread(long nowMs) {
    unread = true;
    origins.add(valve.register);
    target = lastWrite == target ? Double.NaN : range.clamp(target);
    targetDueMs += 1000;
    astraySinceMs = nowMs;
    stuckSinceMs = nowMs;
    failSafe.disturbed();
  }

  void restart(boolean storeLost, long nowMs) {
    reread(nowMs);
    rebuilt(nowMs);
    trip.restart(storeLost);
    if (storeLost) {
      failSafe.forgive();
    }
    failSafe.restart();
    inDoubt |= storeLost;
    entering = false;
    target = Double.NaN;
    mode = Mode.OFF;
    movedMs = -Design.PERIOD_MS;
    startingUp = true;
    wasInHand = false;
    plantHasIt = false;
  }

  /** Whether it could get into this range without breaking its rate limit. */
  boolean canNarrowTo(Range narrower) {
    return design.ratePerSecond() == 0
        || mode != Mode.AUTO
        || origins.stream().anyMatch(from -> narrower.contains(from) || !range.contains(from));
  }

  boolean isInDoubt() {
    return inDoubt;
  }

  /** Judges a write as it reaches the device. */
  void written(double value, boolean stored, boolean answered, double setpoint, long nowMs) {
    see(nowMs);
    console.require(console.isWanted(), "Off and Shadow write nothing");
    console.require(isPermitted(), "nothing is written without the permit");
    console.require(range.contains(value), "a write is within the range");
    if (mode == Mode.SHED) {
      console.require(value == Design.FAIL_SAFE, "a shed loop writes only its fail-safe value");
    } else {
      judgeMove(value, setpoint, nowMs);
    }
    count("write in " + mode);
    entering = false;
    if (!answered) {
      unsure.addAll(origins);
      unsure.add(value);
    }
    if (stored) {
      lastWrite = value;
      origins.clear();
      origins.add(value);
      tampered = false;
      plantHasIt = false;
      movedMs = mode == Mode.SHED ? movedMs : nowMs;
    }
    if (stored && answered) {
      unsure.clear();
    } else if (valve.wholeUnits || tampered) {
      origins.addAll(unsure);
    }
  }

  private void judgeMove(double value, double setpoint, long nowMs) {
    double rate = design.ratePerSecond();
    double travel = rate == 0 ? 100 : rate * Math.min(Design.PERIOD_MS, nowMs - movedMs) / 1000;
    double wanted = mode == Mode.MANUAL ? target : design.pid() ? value : range.clamp(setpoint);
    List<Double> near =
        origins.stream()
            .map(range::clamp)
            .filter(from -> Math.abs(value - from) <= travel + ROUNDING)
            .toList();
    console.require(
        !near.isEmpty(), "%s is within the rate limit of one of %s".formatted(value, origins));
    console.require(
        rate == 0 || near.stream().anyMatch(from -> (value - from) * (wanted - value) >= -ROUNDING),
        "%s lies between one of %s and %s, where it is wanted".formatted(value, near, wanted));
    if (entering) {
      count("take-over");
      console.require(
          near.stream().anyMatch(from -> Math.abs(value - from) <= ROUNDING),
          "Auto takes over from one of %s, not at %s".formatted(near, value));
    }
    double gap = Math.abs(value - valve.position);
    if (mode == Mode.AUTO
        && design.pid()
        && design.readback()
        && valve.stuck
        && nowMs - stuckSinceMs >= PATIENCE_MS
        && gap > Math.abs(lastWrite - valve.position)
        && origins.size() == 1) {
      count("write to a stuck valve");
      double bound =
          2 * Design.TOLERANCE
              + 2 * Design.GAIN * Math.abs(setpoint - valve.process)
              + 4
              + gapWhenStuck;
      console.require(gap <= bound, "nothing winds up against a stuck valve");
    }
  }

  /** Once a scan, after the writes. */
  void check(boolean outerTripped, long nowMs) {
    if (failSafe.check(trip.latched || outerTripped)) {
      count(outerTripped && !trip.latched ? "safe through a cascade" : "safe");
    }
    String status = console.status();
    console.require(
        mode == console.requested() || status.matches("(Shed|Tripped|Waiting)[^:]*: .{8,}"),
        "it says why it is not in its mode");

    console.require(
        mode != Mode.AUTO || nowMs - goodSensorMs <= (design.shedAfter() + 1) * Design.PERIOD_MS,
        "a loop that is blind sheds");

    checkFollowing(status, nowMs);
    if (nowMs > targetDueMs && !Double.isNaN(target)) {
      count("manual move");
      console.require(
          lastWrite == target || status.contains("; but "),
          "a manual value arrives, or the operator is told");
    }
  }

  private void checkFollowing(String status, long nowMs) {
    boolean engaged = isPermitted() && (mode == Mode.AUTO || mode == Mode.MANUAL);
    boolean reads = design.readback() && valve.wild == null && !Double.isNaN(served("Is"));
    // Within the noise of the tolerance, the server may have seen it agree before its last write.
    boolean apart =
        origins.stream()
            .noneMatch(from -> Math.abs(from - served("Is")) <= Design.TOLERANCE + 2 * valve.noise);
    astraySinceMs = engaged && reads && valve.stuck && apart ? astraySinceMs : nowMs;
    stuckSinceMs = mode == Mode.AUTO && reads && valve.stuck ? stuckSinceMs : nowMs;
    if (nowMs - stuckSinceMs <= Site.SCAN_MS) {
      gapWhenStuck =
          Math.max(Math.abs(valve.register - valve.position), furthestFrom(valve.position));
    }
    if (nowMs - astraySinceMs >= PATIENCE_MS) {
      count("stuck valve");
      console.require(
          console.showsOutputFault() && status.contains("does not follow"),
          "a valve that does not follow is told");
    }

    healthySinceMs =
        valve.stuck || valve.wild != null || tampered || rig.served.isEmpty()
            ? nowMs
            : healthySinceMs;
    console.require(
        nowMs - healthySinceMs < PATIENCE_MS || !status.contains("does not follow"),
        "a healthy valve is not reported");
  }
}
