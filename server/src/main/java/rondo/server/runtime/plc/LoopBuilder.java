package rondo.server.runtime.plc;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import rondo.config.ConfigException;
import rondo.config.Fault;
import rondo.config.Faults;
import rondo.config.InvalidKey;
import rondo.config.Node;
import rondo.config.Records;
import rondo.config.Suggestions;
import rondo.config.Yaml;
import rondo.control.Configured;
import rondo.control.Context;
import rondo.control.Port;
import rondo.math.Range;
import rondo.model.Processes;
import rondo.server.runtime.device.Channel;
import rondo.server.runtime.loop.IoMap;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.loop.LoopConfig;
import rondo.server.runtime.loop.Trip;
import rondo.server.runtime.plc.FieldBuilder.Declared;
import rondo.server.runtime.tag.Actuator;
import rondo.server.runtime.tag.Tag;

/** Builds one loop of {@code server.yaml}: its controller, and the tag behind each port. */
final class LoopBuilder {
  private final String name;
  private final Node node;
  private final FieldBuilder field;
  private final Ownership ownership;
  private final LoopConfig config;
  private final Map<Port, Tag> inputs = new LinkedHashMap<>();
  private final Map<Port, Tag> generated = new LinkedHashMap<>();
  private final List<IoMap.Output> outputs = new ArrayList<>();

  LoopBuilder(String name, Node node, FieldBuilder field, Ownership ownership) {
    Names.check(name);
    this.name = name;
    this.node = node;
    this.field = field;
    this.ownership = ownership;
    config = Records.read(node, LoopConfig.class);
  }

  /** Builds the controller, which may take a design. */
  Configured<?> controller(Path directory, Consumer<Fault> warnings) {
    var context =
        new Context(
            config.periodNs() / 1e9,
            directory,
            port ->
                field
                    .find(tagNameOf(port))
                    .map(found -> found.tag().spec().range())
                    .orElse(Range.ANY),
            warning -> warnings.accept(new Fault(config.controller().origin(), warning)));
    return Configured.read(config.controller(), context);
  }

  /** What the controller's model file says now; blank if it has none that can be read. */
  Node modelFile(Path directory) {
    try {
      return Processes.isFile(config.model())
          ? Yaml.read(directory.resolve(config.model()))
          : new Node.Blank(node.origin());
    } catch (ConfigException e) {
      return new Node.Blank(node.origin()); // building the controller says why
    }
  }

  /** Finds and claims every tag of the loop. */
  IoMap wire(Configured<?> configured) {
    List<Port> ports = configured.controller().declaration().ports();
    List<String> portNames = ports.stream().map(Port::name).toList();

    var faults = new Faults();
    for (String bound : config.bind().keySet()) {
      if (!portNames.contains(bound)) {
        faults.add(
            node.get("bind").get(bound).origin(), Suggestions.unknown("port", bound, portNames));
      }
    }
    boolean allBound = true;
    for (Port port : ports) {
      allBound &= faults.attempt(node, () -> bind(port)).isPresent();
    }
    Tag trigger =
        config.trigger() == null ? null : faults.attempt(node, this::trigger).orElse(null);
    var guards = new GuardBuilder(name, config, field, ownership);
    Tag permit = config.permit() == null ? null : faults.attempt(node, guards::permit).orElse(null);
    IoMap.Pulse heartbeat =
        config.heartbeat() == null ? null : faults.attempt(node, guards::heartbeat).orElse(null);
    var trips = new LinkedHashMap<Tag, Trip>();
    config
        .trips()
        .forEach(
            (tag, trip) ->
                faults.check(node, () -> trips.put(guards.trip(tag, trip, outputs), trip)));
    if (allBound) {
      config
          .checks()
          .forEach(
              (tag, check) -> faults.check(node, () -> guards.check(tag, check, inputs, outputs)));
    }
    faults.throwIfAny();
    return new IoMap(inputs, generated, outputs, trigger, permit, heartbeat, trips);
  }

  Loop build(Configured<?> configured, IoMap ioMap, Site site) {
    return new Loop(name, config, configured, ioMap, site.table(), site.clock(), site.stopwatch());
  }

  private String tagNameOf(String port) {
    return config.bind().getOrDefault(port, port);
  }

  private Port bind(Port port) {
    String key = "bind." + port.name();
    if (!config.bind().containsKey(port.name()) && !field.declares(port.name())) {
      InvalidKey.require(
          port.role() == Port.Role.AUXILIARY,
          key,
          "missing; bind this port to a tag, or add a tag named " + port.name());
      return port;
    }
    Declared declared = field.require(tagNameOf(port.name()), key);
    String unit = declared.tag().spec().unit();
    declared.require(
        unit.isEmpty() || port.unit().isEmpty() || plain(unit).equals(plain(port.unit())),
        "unit",
        "loop "
            + name
            + " works in "
            + port.unit()
            + " here, not "
            + unit
            + "; convert it with scale and offset");
    switch (port.role()) {
      case OUTPUT -> outputs.add(drive(port, declared, key));
      case GENERATED_SETPOINT -> {
        InvalidKey.require(
            declared.channel() == null,
            key,
            "the controller makes this setpoint; bind it to a tag with no device");
        ownership.claim(declared, name, key);
        generated.put(port, declared.tag());
      }
      default -> inputs.put(port, field.requireReadable(tagNameOf(port.name()), key).tag());
    }
    return port;
  }

  private static String plain(String unit) {
    return unit.replace("°", "deg").replace('²', '2').replace('³', '3').replaceAll("[ ^]", "");
  }

  private IoMap.Output drive(Port port, Declared declared, String key) {
    ownership.claim(declared, name, key);
    TagConfig tag = declared.config();
    declared.require(
        declared.channel() == null
            || tag.failSafe() != null
            || config.onShed() == LoopConfig.OnShed.HOLD,
        "fail_safe",
        "missing; give the value to write when loop "
            + name
            + " loses control, or set its on_shed: hold");
    Actuator actuator = declared.actuator();
    double rate = Objects.requireNonNullElse(tag.rateLimit(), Double.POSITIVE_INFINITY);
    declared.require(
        declared.channel() == null
            || rate * config.periodNs() / 1e9
                >= actuator.resolution(declared.tag().spec().range().high()),
        "rate_limit",
        "allows less than one step of the register in a period, so the output could never move; raise it");
    return new IoMap.Output(
        port,
        declared.tag(),
        readback(declared),
        actuator,
        rate,
        tag.failSafe() == null ? null : tag.failSafe().value());
  }

  private IoMap.Readback readback(Declared output) {
    TagConfig keys = output.config();
    String name = keys.readback();
    Tag tag =
        name == null
            ? output.tag()
            : Faults.placed(output.node(), () -> field.requireReadable(name, "readback")).tag();
    Range range = output.tag().spec().range();
    double usual = range.isFinite() ? 0.05 * range.span() : 0;
    return new IoMap.Readback(
        tag,
        Objects.requireNonNullElse(keys.readbackTolerance(), usual),
        keys.readbackDelay().toNanos());
  }

  private Tag trigger() {
    Declared declared = field.requireReadable(requireNonNull(config.trigger()).tag(), "trigger");
    Channel channel = declared.channel();
    if (channel == null) {
      throw new InvalidKey("trigger", "must be a tag that is read from a device");
    }
    InvalidKey.require(
        channel.device().scanNs() <= config.periodNs() / 2,
        "trigger",
        "device "
            + channel.device().name()
            + " scans too slowly to see every trigger; make its scan at most half the period");
    channel.useAsTrigger();
    return declared.tag();
  }
}
