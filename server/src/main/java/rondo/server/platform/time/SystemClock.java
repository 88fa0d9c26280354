package rondo.server.platform.time;

/** Real time. The server's only reader of the system clock. */
public final class SystemClock implements Clock {
  private final long originNs = System.nanoTime();

  @Override
  public long nowNs() {
    return System.nanoTime() - originNs;
  }

  @Override
  public long epochMillis() {
    return System.currentTimeMillis();
  }
}
