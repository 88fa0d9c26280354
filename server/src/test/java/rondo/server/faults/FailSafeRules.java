package rondo.server.faults;

import rondo.server.runtime.tag.Mode;

/** When a valve is due its fail-safe value, and how soon it must then have it. */
final class FailSafeRules {
  /** Enough scans to connect again, and for a neighbour that fails to have its turn. */
  private static final int SCANS_TO_ARRIVE = 6;

  private static final int SCANS_TO_TELL = 8;

  private final Design design;
  private final Console console;
  private final Rig rig;
  private final Valve valve;
  private boolean owed;
  private boolean overRestart;
  private int scansAble;
  private int scansOwed;

  FailSafeRules(Design design, Console console, Rig rig) {
    this.design = design;
    this.console = console;
    this.rig = rig;
    valve = rig.valveOf(design.name());
  }

  private boolean isSafe() {
    return valve.register == Design.FAIL_SAFE;
  }

  /** It has left Auto through a fault or a stop. */
  void shed() {
    owed |= design.failsSafe();
  }

  /** An operator or the plant has taken over, or the store that knew of it is lost. */
  void forgive() {
    owed = false;
    overRestart = false;
  }

  void restart() {
    overRestart = owed;
    scansOwed = 0;
    scansAble = 0;
  }

  /** Someone has changed the register, or the server has had to read it afresh. */
  void disturbed() {
    scansAble = 0;
    scansOwed = 0;
  }

  void see() {
    if (isSafe() || (console.actual() != Mode.SHED && !overRestart)) {
      forgive();
    }
  }

  /** Once a scan. Gives whether the value was due, and there. */
  boolean check(boolean tripped) {
    boolean withheld = design.permit() && rig.signals.get("Permit") == 0;
    boolean due = !withheld && (owed || (tripped && console.isWanted()));
    String point = "Valve" + valve.name;
    boolean able = !rig.away && !rig.refuses.equals(point) && !rig.hangsUpOn.equals(point);
    scansAble = due && able && !isSafe() ? scansAble + 1 : 0;
    scansOwed = due && !isSafe() ? scansOwed + 1 : 0;
    console.require(
        scansAble < SCANS_TO_ARRIVE, "a fail-safe value reaches every output that can take it");
    console.require(
        scansOwed < SCANS_TO_TELL || console.showsFailSafeOwed(),
        "a fail-safe value that is owed is told");
    return due && isSafe();
  }
}
