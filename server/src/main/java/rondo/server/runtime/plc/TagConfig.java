package rondo.server.runtime.plc;

import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import rondo.config.ConfigException;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.config.Node;
import rondo.config.Origin;
import rondo.config.Records;
import rondo.math.Numbers;
import rondo.math.Range;
import rondo.server.runtime.device.Handling;
import rondo.server.runtime.tag.TagSpec;
import rondo.wire.DataType;

/**
 * The keys of one tag, less those by which its driver finds it.
 *
 * @param initial the starting value of a tag that the server itself holds
 * @param rateLimit an output's greatest change per second
 * @param readback the tag that shows what an output really is
 * @param readbackTolerance how far a healthy readback may lie from the command
 * @param readbackDelay how long it may lie further and come no nearer, before that is a fault
 * @param badValues raw numbers that mean "no reading"
 * @param command lets operators write a device's tag that no loop owns, in any mode
 */
record TagConfig(
    @Nullable String device,
    @Nullable String unit,
    @Nullable Range range,
    @Nullable String description,
    @Nullable Level initial,
    @Nullable Level failSafe,
    @Key(above = 0) @Nullable Double rateLimit,
    @Nullable String readback,
    @Key(above = 0) @Nullable Double readbackTolerance,
    @Key(byDefault = "5s", above = 0) Duration readbackDelay,
    @Key(byDefault = "false") boolean command,
    List<Double> badValues,
    @Key(byDefault = "false") boolean writeOnly,
    @Key(byDefault = "always") Write write,
    Node alarms) {

  /** When a value is sent. */
  enum Write {
    ALWAYS,
    ON_CHANGE
  }

  /** A number, or true or false. */
  record Level(double value) {
    static Level parse(String text) {
      String number =
          text.equalsIgnoreCase("true") ? "1" : text.equalsIgnoreCase("false") ? "0" : text;
      try {
        return new Level(Records.read(new Node.Scalar(number, Origin.of("")), Double.class));
      } catch (ConfigException e) {
        throw new IllegalArgumentException(e.faults().get(0).message(), e);
      }
    }
  }

  TagConfig {
    InvalidKey.require(
        device == null || initial == null,
        "initial",
        "a device's tag is read from the device; remove it");
    InvalidKey.require(
        device != null || !command,
        "command",
        "only a device's tag needs it; any other is writable as it is");
    InvalidKey.require(device != null || !writeOnly, "write_only", "is only for a device's tag");
    InvalidKey.require(
        device != null || write == Write.ALWAYS, "write", "is only for a device's tag");
    InvalidKey.require(
        badValues.isEmpty() || (device != null && !writeOnly),
        "bad_values",
        "is only for a tag that is read from a device");
  }

  Handling handling(DataType type) {
    for (double raw : badValues) {
      InvalidKey.require(
          type.bytes() == Long.BYTES
              || (type.rawRange().contains(raw) && (type.isFloat() || raw == Math.rint(raw))),
          "bad_values",
          "a raw %s is never %s; give the number as that type reads it, before any scale"
              .formatted(type, Numbers.exact(raw)));
    }
    return new Handling(
        badValues.stream().map(raw -> type.isFloat() ? type.round(raw) : raw).toList(),
        writeOnly,
        write == Write.ON_CHANGE);
  }

  /** What a tag that the server holds starts from. */
  @Nullable Level start() {
    return initial != null ? initial : failSafe;
  }

  TagSpec spec(String name, boolean isBoolean) {
    var spec =
        new TagSpec(
            "Tags." + name,
            isBoolean ? TagSpec.Type.BOOLEAN : TagSpec.Type.NUMBER,
            Objects.requireNonNullElse(unit, ""),
            isBoolean ? new Range(0, 1) : Objects.requireNonNullElse(range, Range.ANY),
            Objects.requireNonNullElse(description, ""));
    requireFits("initial", initial, spec);
    requireFits("fail_safe", failSafe, spec);
    InvalidKey.require(
        !isBoolean || rateLimit == null, "rate_limit", "a bool has no rate; remove it");
    return spec;
  }

  private static void requireFits(String key, @Nullable Level level, TagSpec spec) {
    if (level != null && spec.type() == TagSpec.Type.BOOLEAN) {
      InvalidKey.require(level.value() == 0 || level.value() == 1, key, "must be true or false");
    } else if (level != null) {
      InvalidKey.require(
          spec.range().contains(level.value()),
          key,
          "must be within the tag's range, " + spec.range());
    }
  }
}
