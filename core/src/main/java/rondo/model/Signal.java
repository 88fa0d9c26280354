package rondo.model;

import rondo.math.Range;

/** A named quantity of a process. */
public record Signal(String name, String unit, Role role, Range range) {
  /** The truth that the simulator adds to any process when it has a watchdog. */
  public static final String WATCHDOG_TRIPPED = "WatchdogTripped";

  /** Who can see or change a signal. */
  public enum Role {
    /** Written by the controller. */
    MANIPULATED,
    /** Read by a sensor. */
    MEASURED,
    /** Known only to the simulator; no controller ever sees it. */
    TRUTH
  }

  public static Signal manipulated(String name, String unit, double low, double high) {
    return new Signal(name, unit, Role.MANIPULATED, new Range(low, high));
  }

  public static Signal measured(String name, String unit, double low, double high) {
    return new Signal(name, unit, Role.MEASURED, new Range(low, high));
  }

  public static Signal truth(String name, String unit, double low, double high) {
    return new Signal(name, unit, Role.TRUTH, new Range(low, high));
  }
}
