package rondo.server.faults;

/** When a loop must trip, may trip, and may be reset, by what its sensor has shown. */
final class TripRules {
  private static final long NEVER = Long.MAX_VALUE;

  final Console console;
  boolean latched;

  private final Rig rig;
  private final long delayMs;
  private long beyondSinceMs = NEVER;

  TripRules(Console console, Rig rig, long delayMs) {
    this.console = console;
    this.rig = rig;
    this.delayMs = delayMs;
  }

  private double reading() {
    return rig.served.getOrDefault("Guard" + console.loop, Double.NaN);
  }

  /** Takes in a reading that the server has had. */
  void see(long nowMs) {
    if (!Double.isNaN(reading())) {
      beyondSinceMs = reading() > Design.TRIP_ABOVE ? Math.min(beyondSinceMs, nowMs) : NEVER;
    }
  }

  void check(long nowMs, boolean permitted) {
    boolean due = beyondSinceMs != NEVER && nowMs - beyondSinceMs >= delayMs;
    console.require(latched || due || !console.isTripped(), "it tripped with no cause");
    console.require(!latched || console.isTripped(), "a trip stays latched until it is reset");
    console.require(
        console.isTripped() || !(due && console.isWanted() && permitted),
        "a trip acts within its delay and a scan");
    latched = console.isTripped();
  }

  void reset(boolean accepted) {
    boolean clear = reading() <= Design.TRIP_ABOVE;
    console.require(
        !latched || accepted == clear,
        "a reset is accepted just when the sensor is good and within its limit");
    latched &= !accepted;
  }

  void restart(boolean storeLost) {
    beyondSinceMs = NEVER;
    latched &= !storeLost;
  }
}
