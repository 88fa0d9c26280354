package rondo.server.plc;

import java.util.List;
import rondo.config.InvalidKey;
import rondo.config.Node;
import rondo.config.Records;
import rondo.config.Suggestions;
import rondo.server.field.Device;
import rondo.server.field.DeviceTiming;
import rondo.server.field.modbus.ModbusDriver;
import rondo.server.tag.TagTable;
import rondo.server.time.Clock;

/** Chooses a device's driver. */
final class Drivers {
  private Drivers() {}

  static Device device(String name, Node keys, TagTable table, Clock clock) {
    DeviceTiming timing =
        Records.read(keys.only(DeviceTiming.KEYS).without("driver"), DeviceTiming.class);
    String driver = Records.read(keys.get("driver"), String.class);
    InvalidKey.require(
        driver.equals("modbus"),
        "driver",
        Suggestions.unknown("driver", driver, List.of("modbus")));
    return new Device(name, new ModbusDriver(keys, timing.timeout()), timing, table, clock);
  }
}
