package rondo.server.drivers.common;

import java.io.IOException;
import java.nio.ByteBuffer;

/** A byte stream to a device. Deadlines are on the system's monotonic clock. */
public interface Line {
  /** The other end closed the line before any byte of its reply. */
  final class HungUp extends IOException {
    HungUp() {
      super("the device hung up");
    }
  }

  void open(long deadlineNs) throws IOException;

  /** Whether it is open at both ends, with nothing unread that could pass for the next reply. */
  boolean isClear();

  void send(ByteBuffer bytes) throws IOException;

  /** Fills the buffer. False if the deadline came first. */
  boolean receive(ByteBuffer bytes, long deadlineNs) throws IOException;

  /** When this returns, nothing more can leave. */
  void close();
}
