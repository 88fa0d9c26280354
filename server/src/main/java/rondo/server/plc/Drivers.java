package rondo.server.plc;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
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
public final class Drivers {
  private Drivers() {}

  /** The names of the devices of {@code server.yaml} that have this driver. */
  public static List<String> devicesWith(String driver, Node server) {
    return server.get("devices").asMap().entrySet().stream()
        .filter(
            device ->
                device.getValue().get("driver") instanceof Node.Scalar name
                    && name.text().equals(driver))
        .map(Map.Entry::getKey)
        .toList();
  }

  static Device device(String name, Node keys, Path directory, TagTable table, Clock clock) {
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
