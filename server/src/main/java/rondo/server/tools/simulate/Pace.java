package rondo.server.tools.simulate;

/** How a scenario's time passes, and what it controls. */
public enum Pace {
  /** The simulator, as fast as it goes. */
  LOCK_STEP,
  /** The simulator, on the wall clock. */
  REAL_TIME,
  /** The devices of {@code server.yaml}, on the wall clock. */
  NO_PLANT
}
