package rondo.server.plc;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
 * The soft PLC, checked and wired but at rest: building it opens no socket and starts no thread.
 *
 * @param loops each outer loop before its inner ones
 */
public record Plc(
    ServerConfig config,
    Clock clock,
    TagTable table,
    List<Device> devices,
    List<Loop> loops,
    Commands commands,
    List<Fault> warnings) {
  private static final int MAX_LOOPS = 2000;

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
    var field = new FieldBuilder(root, table, clock, faults);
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
    faults.throwIfAny();
    return new Plc(
        config.orElseThrow(),
        clock,
        table,
        field.devices(),
        ordered,
        handlers.commands(),
        List.copyOf(warnings));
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
    loops.forEach(Loop::stop);
    devices.parallelStream().forEach(Device::close);
    return loops.stream().flatMap(loop -> loop.unconfirmedFailSafes().stream()).toList();
  }
}
