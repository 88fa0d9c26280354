package rondo.server.runtime.plc;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import rondo.config.ConfigException;
import rondo.config.Fault;
import rondo.config.Faults;
import rondo.config.InvalidKey;
import rondo.config.Node;
import rondo.config.Records;
import rondo.config.Suggestions;
import rondo.server.runtime.command.PendingWrite;
import rondo.server.runtime.device.Channel;
import rondo.server.runtime.device.Device;
import rondo.server.runtime.device.Driver;
import rondo.server.runtime.device.Drivers;
import rondo.server.runtime.tag.Actuator;
import rondo.server.runtime.tag.Tag;

/** Builds the devices and tags of {@code server.yaml}. */
final class FieldBuilder {
  private static final int MAX_TAGS = 20_000;

  /**
   * A tag with what the file says of it; the channel is null if the server itself holds the value.
   */
  record Declared(
      Tag tag, TagConfig config, @Nullable Channel channel, Node node, PendingWrite pending) {
    void require(boolean condition, String key, String problem) {
      if (!condition) {
        throw new ConfigException(node.originOf(key), problem);
      }
    }

    Actuator actuator() {
      return channel == null ? Actuator.inMemory(tag) : channel;
    }
  }

  /** What a tag that the server holds may be. */
  private enum MemoryType {
    NUMBER,
    BOOL
  }

  private final Node root;
  private final Site site;
  private final Unchanged unchanged;
  private final Map<String, Device> devices = new LinkedHashMap<>();
  private final Map<String, Declared> tags = new LinkedHashMap<>();

  FieldBuilder(Node root, Site site, Unchanged unchanged, Faults faults) {
    this.site = site;
    this.unchanged = unchanged;
    this.root = root;
    if (root.get("tags").asMap().size() > MAX_TAGS) {
      throw new ConfigException(
          root.originOf("tags"), "more than the limit of " + MAX_TAGS + " tags");
    }
    faults.checkEach(root.get("devices"), this::addDevice);
    faults.checkEach(root.get("tags"), this::addTag);
  }

  List<Device> devices() {
    return List.copyOf(devices.values());
  }

  Collection<Declared> tags() {
    return tags.values();
  }

  boolean declares(String tag) {
    return root.get("tags").asMap().containsKey(tag);
  }

  Optional<Declared> find(String name) {
    return Optional.ofNullable(tags.get(name));
  }

  /** The tag that {@code key} refers to. */
  Declared require(String name, String key) {
    return lookUp(tags, "tag", name, key);
  }

  /** The same, for a tag whose value is needed. */
  Declared requireReadable(String name, String key) {
    Declared declared = require(name, key);
    InvalidKey.require(
        !declared.config().writeOnly(),
        key,
        name + " is write_only, so nothing can rest on its value");
    return declared;
  }

  /** What the drivers find doubtful in their tags. */
  List<Fault> warnings() {
    return tags.values().stream()
        .flatMap(
            tag ->
                Optional.ofNullable(tag.channel())
                    .flatMap(channel -> channel.point().warning())
                    .map(text -> new Fault(tag.node().origin(), text))
                    .stream())
        .toList();
  }

  private <T> T lookUp(Map<String, T> built, String kind, String name, String key) {
    Set<String> declared = root.get(kind + "s").asMap().keySet();
    if (!declared.contains(name)) {
      throw new InvalidKey(key, Suggestions.unknown(kind, name, declared));
    }
    T found = built.get(name);
    if (found == null) {
      throw new ConfigException(List.of()); // its own fault is already reported
    }
    return found;
  }

  private void addDevice(String name, Node node) {
    Names.check(name);
    Device old = unchanged.devices().get(name);
    devices.put(
        name,
        old != null
            ? old
            : new Device(
                name,
                Drivers.driver(node, site.directory()),
                Drivers.timing(node),
                site.table(),
                site.clock()));
  }

  private void addTag(String name, Node node) {
    Names.check(name);
    Declared old = unchanged.tags().get(name);
    if (old != null) {
      tags.put(name, new Declared(old.tag(), old.config(), old.channel(), node, old.pending()));
    } else {
      tags.put(name, node.get("device").isBlank() ? memoryTag(name, node) : deviceTag(name, node));
    }
  }

  private Declared memoryTag(String name, Node node) {
    InvalidKey.require(
        node.get("address").isBlank(), "device", "missing; a tag with an address needs a device");
    TagConfig config = Records.read(node, TagConfig.class, List.of("type"));
    boolean isBoolean =
        !node.get("type").isBlank()
            && Records.read(node.get("type"), MemoryType.class) == MemoryType.BOOL;
    Tag tag = site.table().add(config.spec(name, isBoolean));
    TagConfig.Level start = config.start();
    if (start != null) {
      tag.set(start.value());
    }
    return new Declared(tag, config, null, node, new PendingWrite());
  }

  private Declared deviceTag(String name, Node node) {
    Device device =
        lookUp(devices, "device", Records.read(node.get("device"), String.class), "device");
    List<String> pointKeys = device.driver().pointKeys();
    TagConfig config = Records.read(node, TagConfig.class, pointKeys);
    Driver.Point point = device.driver().point(node.only(pointKeys));
    Channel channel =
        device.add(
            config.spec(name, point.isBoolean()), point, config.handling(point.coding().type()));
    return new Declared(channel.tag(), config, channel, node, new PendingWrite());
  }
}
