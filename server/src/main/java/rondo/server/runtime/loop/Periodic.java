package rondo.server.runtime.loop;

import rondo.server.platform.time.Clock;

/** Releases on a fixed grid. A slot whose deadline passes before it starts is skipped. */
final class Periodic implements Schedule {
  private final long periodNs;
  private final long deadlineNs;
  private long releaseNs = Clock.NEVER;

  Periodic(long periodNs, long deadlineNs) {
    this.periodNs = periodNs;
    this.deadlineNs = deadlineNs;
  }

  @Override
  public long update(long nowNs) {
    if (releaseNs == Clock.NEVER) {
      releaseNs = nowNs;
    }
    long overdueNs = nowNs - releaseNs - deadlineNs;
    long skipped = overdueNs < 0 ? 0 : overdueNs / periodNs + 1;
    releaseNs += skipped * periodNs;
    return skipped;
  }

  @Override
  public String missReason() {
    return "a deadline passed before the step could start";
  }

  @Override
  public boolean isReleased(long nowNs) {
    return nowNs >= releaseNs;
  }

  @Override
  public long take() {
    releaseNs += periodNs;
    return releaseNs - periodNs;
  }

  @Override
  public long nextNs(long nowNs) {
    return nowNs < releaseNs ? releaseNs : releaseNs + deadlineNs;
  }
}
