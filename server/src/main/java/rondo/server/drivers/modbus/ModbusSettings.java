package rondo.server.drivers.modbus;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.server.runtime.device.Driver;
import rondo.wire.ByteOrder;

/**
 * The keys of a Modbus device.
 *
 * @param maxBlock the most registers, or bits, in one request; the protocol's limit if left out
 * @param maxGap the most unused addresses that a read may span
 */
record ModbusSettings(
    @Nullable String host,
    @Key(byDefault = "502", min = 1, max = 65535) int port,
    @Nullable Serial serial,
    @Nullable Framing framing,
    @Key(byDefault = "1", min = 0, max = 255) int unitId,
    @Key(byDefault = "ABCD") ByteOrder byteOrder,
    @Key(byDefault = "2000", min = 1, max = 2000) int maxBlock,
    @Key(byDefault = "0", min = 0, max = 2000) int maxGap,
    @Key(byDefault = "auto") WriteFunction writeFunction,
    @Key(byDefault = "0s", min = 0, max = 10) Duration pause,
    @Key(byDefault = "0s", min = 0, max = 60) Duration connectPause,
    @Key(byDefault = "false") boolean shareConnection) {

  enum Framing {
    TCP,
    RTU
  }

  enum WriteFunction {
    AUTO,
    /** 5 and 6 */
    SINGLE,
    /** 15 and 16 */
    MULTIPLE
  }

  enum Parity {
    NONE,
    EVEN,
    ODD
  }

  record Serial(
      String port,
      @Key(byDefault = "19200", min = 300, max = 4_000_000) int baud,
      @Key(byDefault = "even") Parity parity,
      @Key(byDefault = "1", min = 1, max = 2) int stopBits) {

    /** The silence between frames: 3.5 characters of 11 bits, and at least 1.75 ms. */
    Duration gap() {
      return Duration.ofNanos(Math.max(1_750_000, 38_500_000_000L / baud));
    }
  }

  ModbusSettings {
    InvalidKey.require(
        host != null || serial != null, "host", "missing; give host, or serial for a serial port");
    InvalidKey.require(
        host == null || serial == null, "serial", "takes the place of host; give only one");
    InvalidKey.require(
        serial == null || framing != Framing.TCP,
        "framing",
        "a serial port carries rtu; remove it");
    InvalidKey.require(
        serial == null || unitId != 0,
        "unit_id",
        "0 is the broadcast on a serial line, which no unit answers");
  }

  boolean isRtu() {
    return serial != null || framing == Framing.RTU;
  }

  String endpoint() {
    return serial != null ? serial.port() : host + ":" + port;
  }

  /** One spelling for the line, whatever the unit. */
  String line() {
    return serial != null
        ? SerialLine.realName(serial.port())
        : Driver.canonical(requireNonNull(host)) + ":" + port;
  }
}
