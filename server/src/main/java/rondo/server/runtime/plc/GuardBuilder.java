package rondo.server.runtime.plc;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import rondo.config.InvalidKey;
import rondo.control.Port;
import rondo.math.Range;
import rondo.server.runtime.device.Channel;
import rondo.server.runtime.loop.Check;
import rondo.server.runtime.loop.IoMap;
import rondo.server.runtime.loop.LoopConfig;
import rondo.server.runtime.loop.Trip;
import rondo.server.runtime.plc.FieldBuilder.Declared;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;

/** Finds and checks the tags of one loop's permit, heartbeat, trips and input checks. */
final class GuardBuilder {
  private final String loop;
  private final LoopConfig config;
  private final FieldBuilder field;
  private final Ownership ownership;

  GuardBuilder(String loop, LoopConfig config, FieldBuilder field, Ownership ownership) {
    this.loop = loop;
    this.config = config;
    this.field = field;
    this.ownership = ownership;
  }

  Tag permit() {
    Tag tag = field.requireReadable(requireNonNull(config.permit()), "permit").tag();
    InvalidKey.require(
        tag.spec().type() == TagSpec.Type.BOOLEAN, "permit", tag.name() + " must have type: bool");
    return tag;
  }

  IoMap.Pulse heartbeat() {
    Declared declared = field.require(requireNonNull(config.heartbeat()).tag(), "heartbeat");
    Channel channel = declared.channel();
    if (channel == null) {
      throw new InvalidKey("heartbeat", "must be a tag that is written to a device");
    }
    ownership.claim(declared, loop, "heartbeat");
    Range range = declared.tag().spec().range();
    double first = Math.ceil(range.low());
    declared.require(
        range.contains(first + 1)
            && Stream.of(first, first + 1, Math.floor(range.high()) - 1)
                .allMatch(count -> channel.point().coding().quantise(count) == count),
        "range",
        "a heartbeat counts in ones, so it needs at least two whole numbers that its register holds exactly");
    return new IoMap.Pulse(declared.tag(), channel);
  }

  /** The tag that a trip watches. */
  Tag trip(String name, Trip trip, List<IoMap.Output> outputs) {
    String key = "trips." + name;
    Tag tag = field.requireReadable(name, key).tag();
    Range range = tag.spec().range();
    InvalidKey.require(
        trip.above() == null || (range.low() <= trip.above() && trip.above() < range.high()),
        key + ".above",
        "must be inside the range of " + name + ", " + range);
    InvalidKey.require(
        trip.below() == null || (range.low() < trip.below() && trip.below() <= range.high()),
        key + ".below",
        "must be inside the range of " + name + ", " + range);
    for (IoMap.Output drive : outputs) {
      field
          .require(drive.tag().name(), key)
          .require(
              drive.failSafe() != null,
              "fail_safe",
              "missing; give the value to write when loop " + loop + " trips");
    }
    return tag;
  }

  void check(String name, Check check, Map<Port, Tag> inputs, List<IoMap.Output> outputs) {
    var read = new LinkedHashMap<>(inputs);
    outputs.forEach(drive -> read.put(drive.port(), drive.readback().tag()));
    List<String> names = read.values().stream().map(Tag::name).distinct().toList();
    InvalidKey.requireKnown("checks." + name, "input tag", name, names);
    var unused = field.requireReadable(name, "checks." + name);
    read.forEach(
        (port, tag) ->
            InvalidKey.require(
                !tag.name().equals(name)
                    || check.carryOn() == null
                    || check.carryOn().isZero()
                    || port.role() == Port.Role.OPTIONAL_MEASUREMENT,
                "checks." + name + ".carry_on",
                "this controller cannot step without "
                    + name
                    + "; to hold for longer, raise shed_after"));
  }
}
