package rondo.server.runtime.plc;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import rondo.config.ConfigException;
import rondo.config.Fault;
import rondo.config.Faults;
import rondo.config.InvalidKey;
import rondo.config.Node;
import rondo.config.Records;
import rondo.config.Tunable;
import rondo.control.Configured;
import rondo.control.Controller;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.plc.FieldBuilder.Declared;
import rondo.server.runtime.tag.Limits;
import rondo.server.runtime.tag.Tag;

/** One version of {@code server.yaml}, checked and wired. It does not change once built. */
final class Configuration {
  private static final int MAX_LOOPS = 2000;

  final Node root;
  final ServerConfig config;
  final FieldBuilder field;
  final Cascades cascades;
  final WriteRules writeRules;

  /** Each outer loop before its inner ones. */
  final List<Loop> loops;

  /** Each loop's controller, with the settings that the file gives it. */
  final Map<String, Configured<?>> controllers = new HashMap<>();

  /** Each loop's model file, as it stood when the controller was built. */
  final Map<String, Node> modelFiles = new HashMap<>();

  final Map<Tag, Limits> alarms = new LinkedHashMap<>();
  final List<Fault> warnings = new ArrayList<>();

  private final Map<String, Loop> byName = new LinkedHashMap<>();
  private final Map<String, List<Tunable>> tuning = new HashMap<>();
  private final Set<Tag> generated = new HashSet<>();
  private final Ownership ownership = new Ownership();
  private final Path directory;

  /** Throws {@link ConfigException} with every fault found. */
  Configuration(Node root, Site site, Unchanged unchanged) {
    this.root = root;
    directory = site.directory();
    var faults = new Faults();
    Optional<ServerConfig> server =
        faults.attempt(root, () -> Records.read(root, ServerConfig.class));
    field = new FieldBuilder(root, site, unchanged, faults);
    Map<String, Node> loopNodes = root.get("loops").asMap();
    if (loopNodes.size() > MAX_LOOPS) {
      throw new ConfigException(
          root.originOf("loops"), "more than the limit of " + MAX_LOOPS + " loops");
    }
    loopNodes.forEach(
        (name, node) -> faults.check(node, () -> addLoop(name, node, site, unchanged)));
    List<Loop> built = List.copyOf(byName.values());
    writeRules = new WriteRules(built, site.clock());
    for (Declared declared : field.tags()) {
      if (built.size() == loopNodes.size()) {
        faults.check(declared.node(), () -> finish(declared));
      }
      Node keys = declared.node().get("alarms");
      if (!keys.isBlank()) {
        faults.check(
            keys, () -> alarms.put(declared.tag(), Limits.read(keys, declared.tag().spec())));
      }
    }
    Optional<Cascades> found = faults.attempt(root, () -> new Cascades(built));
    faults.throwIfAny();
    config = server.orElseThrow();
    cascades = found.orElseThrow();
    loops = cascades.ordered();
    if (unchanged.controllers().isEmpty()) {
      warnings.addAll(field.warnings());
      warnings.addAll(cascades.warnings());
    }
  }

  private void addLoop(String name, Node node, Site site, Unchanged unchanged) {
    var builder = new LoopBuilder(name, node, field, ownership);
    Configured<?> controller = unchanged.controllers().get(name);
    if (controller == null) {
      modelFiles.put(name, builder.modelFile(site.directory()));
      controller = builder.controller(site.directory(), warnings::add);
    }
    var ioMap = builder.wire(controller);
    Loop loop = unchanged.loops().get(name);
    if (loop == null) {
      loop = builder.build(controller, ioMap, site);
    }
    if (unchanged.controllers().isEmpty()) { // a reload has judged the setpoints in force instead
      Optional<String> objection = WriteRules.objectionIfKnown(loop, Tag::value);
      InvalidKey.require(
          objection.isEmpty(),
          "controller",
          "refuses the initial setpoints: " + objection.orElse(""));
    }
    controllers.put(name, controller);
    tuning.put(name, controller.tunables());
    byName.put(name, loop);
    generated.addAll(ioMap.generated().values());
  }

  /** What can be said of a tag only once every loop has taken its own. */
  private void finish(Declared declared) {
    InvalidKey.require(
        declared.channel() != null || isDriven(declared) || declared.config().start() != null,
        "initial",
        "missing; a tag with no device needs a value to start from");
    InvalidKey.require(
        !declared.config().writeOnly() || isDriven(declared) || declared.config().command(),
        "write_only",
        "nothing writes this tag; bind it to a loop's output, or add command: true");
    if (ownership.ownerOf(declared.tag()).isEmpty()
        && (declared.channel() == null || declared.config().command())) {
      ownership.requireWritable(declared);
      writeRules.allowFree(declared);
    }
  }

  /** Whether a loop writes this tag to its device, or computes it. */
  boolean isDriven(Declared declared) {
    return declared.channel() != null
        ? ownership.ownerOf(declared.tag()).isPresent()
        : generated.contains(declared.tag());
  }

  /** Another controller like the loop's, as the file gives it. */
  Controller<?> spareController(Loop loop) {
    return new LoopBuilder(loop.name(), root.get("loops").get(loop.name()), field, new Ownership())
        .controller(directory, warning -> {})
        .controller();
  }

  /** A loop's online settings, as the file gives them. */
  List<Tunable> tuningOf(Loop loop) {
    return requireNonNull(tuning.get(loop.name()));
  }

  Optional<Loop> loop(String name) {
    return Optional.ofNullable(byName.get(name));
  }
}
