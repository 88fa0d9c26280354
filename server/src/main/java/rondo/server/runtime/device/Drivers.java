package rondo.server.runtime.device;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.TreeMap;
import rondo.config.ConfigException;
import rondo.config.Fault;
import rondo.config.Faults;
import rondo.config.InvalidKey;
import rondo.config.Node;
import rondo.config.Records;
import rondo.config.Suggestions;

/** Finds each device's {@link DriverType}, and asks it. */
public final class Drivers {
  private static final Map<String, DriverType> TYPES = new TreeMap<>();

  static {
    ServiceLoader.load(DriverType.class).forEach(type -> TYPES.put(type.name(), type));
  }

  private Drivers() {}

  public static Collection<DriverType> types() {
    return TYPES.values();
  }

  private static DriverType typeOf(Node keys) {
    String name = Records.read(keys.get("driver"), String.class);
    DriverType type = TYPES.get(name);
    if (type == null) {
      throw new ConfigException(
          keys.originOf("driver"), Suggestions.unknown("driver", name, TYPES.keySet()));
    }
    return type;
  }

  /** The driver for a device's keys, not yet connected. Files are found from {@code directory}. */
  public static Driver driver(Node keys, Path directory) {
    return typeOf(keys).create(keys, directory, timing(keys));
  }

  public static DeviceTiming timing(Node keys) {
    return Records.read(keys.only(DeviceTiming.KEYS).without("driver"), DeviceTiming.class);
  }

  /**
   * {@code server.yaml} with every device pointed at the simulator. Whatever the file says, a
   * simulation never reaches real equipment: it refuses a device that cannot be pointed so.
   */
  public static Node atSimulator(Node server, DriverType.Simulator simulator, boolean lockStep) {
    Node devices = server.get("devices");
    var moved = new LinkedHashMap<>(devices.asMap());
    moved.replaceAll((name, keys) -> Faults.placed(keys, () -> pointed(keys, simulator, lockStep)));
    return server.without("devices").with("devices", new Node.Mapping(moved, devices.origin()));
  }

  private static Node pointed(Node keys, DriverType.Simulator simulator, boolean lockStep) {
    DriverType type = typeOf(keys);
    Optional<Node> moved = type.atSimulator(keys, simulator, lockStep);
    if (moved.isEmpty()) {
      throw new InvalidKey(
          "driver",
          "the simulator cannot stand in for "
              + type.name()
              + ", and a simulation never reaches real equipment; use --real-time --no-plant to test on the device itself");
    }
    // A busy machine must not change a lock-step run, so a device has far longer than it needs.
    return lockStep ? moved.get().with("timeout", "30s") : moved.get();
  }

  /** The devices whose port this command-line option sets. */
  public static List<String> movedBy(String option, Node server) {
    var devices = new LinkedHashMap<>(server.get("devices").asMap());
    devices.values().removeIf(keys -> !typeOf(keys).portOption().equals(Optional.of(option)));
    return List.copyOf(devices.keySet());
  }

  /**
   * Where the tags and the simulator differ. That is no fault, as the server may be set up for the
   * real plant, but a simulation would then read the wrong values. Both files must be valid.
   */
  public static List<Fault> differences(Node server, Node plant) {
    var warnings = new ArrayList<Fault>();
    for (Map.Entry<String, Node> device : server.get("devices").asMap().entrySet()) {
      var tags = new LinkedHashMap<>(server.get("tags").asMap());
      tags.values().removeIf(tag -> !tag.get("device").text().equals(device.getKey()));
      warnings.addAll(typeOf(device.getValue()).differences(device.getValue(), tags, plant));
    }
    return warnings;
  }
}
