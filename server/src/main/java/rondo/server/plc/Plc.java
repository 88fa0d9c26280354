package rondo.server.plc;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import rondo.config.ConfigException;
import rondo.config.Fault;
import rondo.config.Faults;
import rondo.config.InvalidKey;
import rondo.config.Node;
import rondo.config.Records;
import rondo.server.command.Commands;
import rondo.server.field.Device;
import rondo.server.loop.Loop;
import rondo.server.plc.FieldBuilder.Declared;
import rondo.server.tag.Tag;
import rondo.server.tag.TagTable;
import rondo.server.time.Clock;

/**
 * The soft PLC, checked and wired but at rest: building it opens no socket and starts no thread. It
 * lasts as long as the server. A reload changes what its accessors give.
 */
public final class Plc {
  private static final int MAX_LOOPS = 2000;

  private record Parts(
      ServerConfig config,
      List<Device> devices,
      List<Loop> loops,
      Map<Tag, Node> alarms,
      List<Fault> warnings) {}

  private final Clock clock;
  private final TagTable table;
  private final Commands commands;
  private final List<Runnable> reloadListeners = new CopyOnWriteArrayList<>();
  private final Parts parts;

  private Plc(Clock clock, TagTable table, Commands commands, Parts parts) {
    this.clock = clock;
    this.table = table;
    this.commands = commands;
    this.parts = parts;
  }

  public ServerConfig config() {
    return parts.config();
  }

  public Clock clock() {
    return clock;
  }

  public TagTable table() {
    return table;
  }

  public Commands commands() {
    return commands;
  }

  public List<Device> devices() {
    return parts.devices();
  }

  /** Each outer loop before its inner ones. */
  public List<Loop> loops() {
    return parts.loops();
  }

  /** The {@code alarms} key of each tag that has one, in the file's order. */
  public Map<Tag, Node> alarms() {
    return parts.alarms();
  }

  public List<Fault> warnings() {
    return parts.warnings();
  }

  /** Hears of each reload once it is in force, on its thread, before its command is answered. */
  public void onReload(Runnable listener) {
    reloadListeners.add(listener);
  }

  /**
   * Builds what {@code server.yaml} describes.
   *
   * @param stopwatch real time, for timing steps
   * @throws ConfigException with every fault found
   */
  public static Plc build(Node root, Path directory, Clock clock, Clock stopwatch) {
    var faults = new Faults();
    var table = new TagTable(clock);
    Optional<ServerConfig> config =
        faults.attempt(root, () -> Records.read(root, ServerConfig.class));
    var field = new FieldBuilder(root, directory, table, clock, faults);
    var ownership = new Ownership();
    var warnings = new ArrayList<Fault>();
    var loops = new ArrayList<Loop>();
    Map<String, Node> loopNodes = root.get("loops").asMap();
    if (loopNodes.size() > MAX_LOOPS) {
      throw new ConfigException(
          root.originOf("loops"), "more than the limit of " + MAX_LOOPS + " loops");
    }
    loopNodes.forEach(
        (name, node) ->
            faults.check(
                node,
                () ->
                    loops.add(
                        new LoopBuilder(name, node, field, ownership)
                            .build(directory, warnings::add, table, clock, stopwatch))));

    var handlers = new Handlers(loops, clock);
    for (Declared declared :
        loops.size() == loopNodes.size() ? field.tags() : List.<Declared>of()) {
      faults.check(declared.node(), () -> finish(declared, ownership, loops, handlers));
    }
    List<Loop> ordered = faults.attempt(root, () -> Cascades.link(loops)).orElse(loops);
    var alarms = new LinkedHashMap<Tag, Node>();
    for (Declared declared : field.tags()) {
      Node keys = declared.config().alarms();
      if (!keys.isBlank()) {
        faults.check(keys, () -> AlarmKeys.check(declared.tag().spec(), keys));
        alarms.put(declared.tag(), keys);
      }
    }
    faults.throwIfAny();
    return new Plc(
        clock,
        table,
        handlers.commands(),
        new Parts(
            config.orElseThrow(),
            field.devices(),
            ordered,
            Collections.unmodifiableMap(alarms),
            List.copyOf(warnings)));
  }

  /** What can be said of a tag only once every loop has taken its own. */
  private static void finish(
      Declared declared, Ownership ownership, List<Loop> loops, Handlers handlers) {
    Tag tag = declared.tag();
    boolean owned = ownership.ownerOf(tag).isPresent();
    boolean generated =
        owned && loops.stream().anyMatch(loop -> loop.wiring().generated().containsValue(tag));
    InvalidKey.require(
        declared.channel() != null || generated || tag.isGood(),
        "initial",
        "missing; a tag with no device needs a value to start from");
    if (!owned && (declared.channel() == null || declared.config().command())) {
      ownership.requireWritable(declared);
      handlers.allowFree(declared);
    }
  }

  /**
   * Takes every loop out of control, and sends what {@code on_shed} calls for. Gives what did not
   * arrive.
   */
  public List<Tag> stop() {
    loops().forEach(Loop::stop);
    devices().parallelStream().forEach(Device::close);
    return loops().stream().flatMap(loop -> loop.unconfirmedFailSafes().stream()).toList();
  }
}
