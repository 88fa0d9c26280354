package rondo.server.time;

/** Time that moves only when told to: plant time in lock-step, and the clock of tests. */
public final class ManualClock implements Clock {
  private final long startEpochMillis;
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

  @Override
  public long nowNs() {
    return nowNs;
  }

  @Override
  public long epochMillis() {
    return startEpochMillis + nowNs / 1_000_000;
  }
}
