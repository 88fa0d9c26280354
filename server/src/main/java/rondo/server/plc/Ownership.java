package rondo.server.plc;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import rondo.config.ConfigException;
import rondo.config.InvalidKey;
import rondo.math.Range;
import rondo.server.field.Channel;
import rondo.server.plc.FieldBuilder.Declared;
import rondo.server.tag.Tag;

/** Who may write each tag: one loop, or operators, and never two writers to one register. */
final class Ownership {
  private final Map<Tag, String> owners = new HashMap<>();
  private final List<Channel> written = new ArrayList<>();

  /** Gives a tag to a loop; {@code key} is where the loop names it. */
  void claim(Declared declared, String loop, String key) {
    String owner = owners.putIfAbsent(declared.tag(), loop);
    InvalidKey.require(
        owner == null,
        key,
        declared.tag().name() + " is already written by loop " + owner + "; a tag has one owner");
    InvalidKey.require(
        !declared.config().command(),
        key,
        declared.tag().name() + " is a command tag, which no loop may own");
    requireWritable(declared);
  }

  Optional<String> ownerOf(Tag tag) {
    return Optional.ofNullable(owners.get(tag));
  }

  /** Checks that the device can take every value of the tag's range, from this writer alone. */
  void requireWritable(Declared declared) {
    Channel channel = declared.channel();
    if (channel == null) {
      return;
    }
    Range range = declared.tag().spec().range();
    Range fits = channel.point().range();
    refuseUnless(
        channel.point().isWritable(),
        declared,
        "address",
        "the tag is written, but this place is read-only; use a holding register or a coil");
    refuseUnless(
        range.isFinite(),
        declared,
        "range",
        "missing; a tag that is written to a device needs one");
    refuseUnless(
        fits.contains(range.low()) && fits.contains(range.high()),
        declared,
        "range",
        "does not fit the register, which holds " + fits + "; change its type or scale");
    for (Channel other : written) {
      if (other.device().equals(channel.device()) && other.point().overlaps(channel.point())) {
        refuseUnless(
            false,
            declared,
            "address",
            "overlaps " + other.tag().name() + ", and both are written; move one");
      }
    }
    written.add(channel);
    channel.useAsOutput();
  }

  static void refuseUnless(boolean condition, Declared declared, String key, String problem) {
    if (!condition) {
      throw new ConfigException(declared.node().originOf(key), problem);
    }
  }
}
