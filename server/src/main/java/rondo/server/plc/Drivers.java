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
import rondo.server.field.Driver;
import rondo.server.field.modbus.ModbusDriver;
import rondo.server.field.opcua.OpcUaDriver;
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
    return new Device(name, driver(keys, directory), timing(keys), table, clock);
  }

  /** The driver for a device's keys, not yet connected. Files are found from {@code directory}. */
  public static Driver driver(Node keys, Path directory) {
    String driver = Records.read(keys.get("driver"), String.class);
    return switch (driver) {
      case "modbus" -> new ModbusDriver(keys, timing(keys).timeout());
      case "opcua" -> new OpcUaDriver(keys, directory, timing(keys));
      default ->
          throw new InvalidKey(
              "driver", Suggestions.unknown("driver", driver, List.of("modbus", "opcua")));
    };
  }

  public static DeviceTiming timing(Node keys) {
    return Records.read(keys.only(DeviceTiming.KEYS).without("driver"), DeviceTiming.class);
  }
}
