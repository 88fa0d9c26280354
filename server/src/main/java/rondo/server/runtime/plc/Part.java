package rondo.server.runtime.plc;

/** Something that runs beside a {@link Plc}, until it is closed. */
public interface Part extends AutoCloseable {
  /**
   * Takes up the PLC's loops, devices and tags as they are after a reload. A changed one is a new
   * object, often at the old path: compare by identity, and keep what clients hold by path.
   */
  default void follow() {}

  /** False once it has stalled, which only a restart mends. */
  default boolean isAlive() {
    return true;
  }

  @Override
  void close();
}
