package rondo.server.platform.time;

/** Time that moves only when told to: plant time in lock-step, and the clock of tests. */
public final class ManualClock implements Clock {
  private volatile long startEpochMillis;
  private volatile long nowNs;

  public ManualClock(long startEpochMillis) {
    this.startEpochMillis = startEpochMillis;
  }

  public void advanceTo(long timeNs) {
    if (timeNs < nowNs) {
      throw new IllegalArgumentException("time cannot go back");
    }
    nowNs = timeNs;
  }

  /** Sets the calendar alone, as an administrator or a time server does. */
  public void setEpochMillis(long epochMillis) {
    startEpochMillis = epochMillis - nowNs / 1_000_000;
  }

  @Override
  public long nowNs() {
    return nowNs;
  }

  @Override
  public long epochMillis() {
    return startEpochMillis + nowNs / 1_000_000;
  }
}
