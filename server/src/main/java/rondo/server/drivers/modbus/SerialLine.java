package rondo.server.drivers.modbus;

import static java.util.Objects.requireNonNull;

import com.fazecast.jSerialComm.SerialPort;
import com.fazecast.jSerialComm.SerialPortInvalidPortException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import rondo.server.drivers.common.Dialogue;
import rondo.server.drivers.common.Line;
import rondo.server.platform.time.Clock;
import rondo.server.platform.time.SystemClock;

/** A serial port, with 8 data bits and no flow control. */
final class SerialLine implements Line {
  private static final Clock STOPWATCH = new SystemClock();

  /** The library's own timeouts are in tenths of a second, so it is asked this often instead. */
  private static final long POLL_NS = 500_000;

  private final ModbusSettings.Serial settings;
  private @Nullable SerialPort port;

  SerialLine(ModbusSettings.Serial settings) {
    this.settings = settings;
  }

  /** Follows a link, such as those in /dev/serial/by-id. */
  static String realName(String port) {
    try {
      return Path.of(port).toRealPath().toString();
    } catch (IOException | InvalidPathException e) {
      return port;
    }
  }

  @Override
  public void open(long deadlineNs) throws IOException {
    // The library would try another port of the same last name.
    Dialogue.expect(
        !settings.port().contains("/") || Files.exists(Path.of(settings.port())),
        "there is no such port; check serial.port");
    SerialPort opening;
    try {
      Exit.keepLibrary();
      opening = SerialPort.getCommPort(settings.port());
    } catch (SerialPortInvalidPortException | LinkageError e) {
      throw new IOException("it cannot be used as a serial port: " + e.getMessage(), e);
    }
    int parity =
        switch (settings.parity()) {
          case NONE -> SerialPort.NO_PARITY;
          case EVEN -> SerialPort.EVEN_PARITY;
          case ODD -> SerialPort.ODD_PARITY;
        };
    opening.setComPortParameters(
        settings.baud(),
        8,
        settings.stopBits() == 1 ? SerialPort.ONE_STOP_BIT : SerialPort.TWO_STOP_BITS,
        parity);
    if (!opening.openPort(/* safetySleepTime= */ 0)) {
      throw new IOException(
          "it cannot be opened, error %s; does another program have it, and is this user in the group dialout?"
              .formatted(opening.getLastErrorCode()));
    }
    port = opening;
    opening.flushIOBuffers();
  }

  @Override
  public boolean isClear() {
    return port != null && port.bytesAvailable() == 0;
  }

  @Override
  public void send(ByteBuffer bytes) throws IOException {
    int count = bytes.remaining();
    Dialogue.expect(
        requireNonNull(port)
                .writeBytes(bytes.array(), count, bytes.arrayOffset() + bytes.position())
            == count,
        "the port takes no data");
  }

  @Override
  public boolean receive(ByteBuffer bytes, long deadlineNs) throws IOException {
    while (true) {
      int count =
          requireNonNull(port)
              .readBytes(bytes.array(), bytes.remaining(), bytes.arrayOffset() + bytes.position());
      Dialogue.expect(count >= 0, "the port has gone");
      if (!bytes.position(bytes.position() + count).hasRemaining()) {
        return true;
      }
      if (STOPWATCH.nowNs() >= deadlineNs) {
        return false;
      }
      LockSupport.parkNanos(POLL_NS);
    }
  }

  @Override
  public void close() {
    if (port != null) {
      port.flushIOBuffers();
      port.closePort();
      port = null;
    }
  }

  /**
   * At exit the library shuts itself down, which must wait until the fail-safe values have left.
   */
  private static final class Exit {
    static {
      SerialPort.addShutdownHook(new Thread(Buses::awaitNone, "serial-exit"));
    }

    static void keepLibrary() {}
  }
}
