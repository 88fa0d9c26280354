package rondo.server.runtime.plc;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import rondo.config.ConfigException;
import rondo.config.InvalidKey;
import rondo.math.Range;
import rondo.server.runtime.device.Channel;
import rondo.server.runtime.plc.FieldBuilder.Declared;
import rondo.server.runtime.tag.Tag;

/** Who may write each tag: one loop, or operators, and never two writers to one register. */
final class Ownership {
  private final Map<Tag, String> owners = new HashMap<>();

  /** By the identity of their device, which two entries of the file may share. */
  private final Map<String, List<Channel>> written = new HashMap<>();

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
    Optional<String> readOnly = channel.point().readOnly();
    declared.require(
        readOnly.isEmpty(),
        "address",
        "the tag is written, but this place is read-only; " + readOnly.orElse(""));
    declared.require(
        range.isFinite(), "range", "missing; a tag that is written to a device needs one");
    declared.require(
        fits.contains(range.low()) && fits.contains(range.high()),
        "range",
        "does not fit the register, which holds " + fits + "; change its type or scale");
    List<Channel> neighbours =
        written.computeIfAbsent(channel.device().driver().identity(), unused -> new ArrayList<>());
    for (Channel other : neighbours) {
      if (other.point().overlaps(channel.point())) {
        String where =
            other.device().equals(channel.device())
                ? ""
                : " (device " + other.device().name() + " is the same device)";
        throw new ConfigException(
            declared.node().originOf("address"),
            "overlaps " + other.tag().name() + where + ", and both are written; move one");
      }
    }
    neighbours.add(channel);
    channel.useAsOutput(!declared.config().command());
  }
}
