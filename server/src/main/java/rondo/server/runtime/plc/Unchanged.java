package rondo.server.runtime.plc;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import rondo.config.Node;
import rondo.control.Configured;
import rondo.server.runtime.device.Channel;
import rondo.server.runtime.device.Device;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.plc.FieldBuilder.Declared;
import rondo.server.runtime.tag.Tag;

/**
 * What a reload takes over instead of building it, by name. A changed device changes its tags, and
 * a changed tag or model file changes the loops that use it.
 *
 * @param controllers those of the trial build, so that none is designed twice
 */
record Unchanged(
    Map<String, Device> devices,
    Map<String, Declared> tags,
    Map<String, Loop> loops,
    Map<String, Configured<?>> controllers) {
  static final Unchanged NOTHING = new Unchanged(Map.of(), Map.of(), Map.of(), Map.of());

  /** The parts of {@code running} that are the same in {@code trial}. */
  static Unchanged between(Configuration running, Configuration trial) {
    Node before = running.root;
    Node after = trial.root;
    var unchanged =
        new Unchanged(new HashMap<>(), new HashMap<>(), new HashMap<>(), trial.controllers);
    for (Device device : running.field.devices()) {
      String name = device.name();
      if (same(before.get("devices").get(name), after.get("devices").get(name))) {
        unchanged.devices.put(name, device);
      }
    }
    for (Declared old : running.field.tags()) {
      Channel channel = old.channel();
      trial
          .field
          .find(old.tag().name())
          .filter(now -> channel == null || unchanged.devices.containsKey(channel.device().name()))
          .filter(now -> same(old.node().without("alarms"), now.node().without("alarms")))
          .filter(now -> trial.isDriven(now) || !running.isDriven(old))
          .ifPresent(now -> unchanged.tags.put(old.tag().name(), old));
    }
    for (Loop loop : trial.loops) {
      String name = loop.name();
      if (same(before.get("loops").get(name), after.get("loops").get(name))
          && same(
              requireNonNull(running.modelFiles.get(name)),
              requireNonNull(trial.modelFiles.get(name)))) {
        Loop old = running.loop(name).orElseThrow();
        // The trial's tags count too: a port that was unbound may have found a tag of its name.
        if (Stream.concat(old.ioMap().tags(), loop.ioMap().tags()).allMatch(unchanged::keeps)) {
          unchanged.loops.put(name, old);
        }
      }
    }
    return unchanged;
  }

  /** Whether the tag at this one's path stays. */
  boolean keeps(Tag tag) {
    String[] path = tag.path().split("\\.", 3);
    return switch (path[0]) {
      case "Devices" -> devices.containsKey(path[1]);
      case "Tags" -> tags.containsKey(path[1]);
      case "Loops" -> loops.containsKey(path[1]);
      default -> true;
    };
  }

  /** Whether two pieces of configuration say the same, wherever they are written. */
  static boolean same(Node one, Node other) {
    return plain(one).equals(plain(other));
  }

  private static Object plain(Node node) {
    if (node instanceof Node.Scalar scalar) {
      return scalar.text();
    }
    if (node instanceof Node.Sequence list) {
      return list.items().stream().map(Unchanged::plain).toList();
    }
    var entries = new HashMap<String, Object>();
    node.asMap().forEach((key, value) -> entries.put(key, plain(value)));
    entries.values().removeIf(Map.of()::equals);
    return entries;
  }
}
