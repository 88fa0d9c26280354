package rondo.server.plc;

import rondo.config.InvalidKey;
import rondo.config.Node;
import rondo.server.alarm.Limits;
import rondo.server.tag.TagSpec;

/** Checks a tag's {@code alarms} key with the rest of the file, before a start or a reload. */
final class AlarmKeys {
  private AlarmKeys() {}

  /** Throws {@link rondo.config.ConfigException} or {@link InvalidKey} to refuse. */
  static void check(TagSpec tag, Node alarms) {
    InvalidKey.require(
        alarms instanceof Node.Mapping,
        "",
        "expected the limits of " + tag.name() + ", as in {hi: 250}");
    Limits.read(alarms, tag);
  }
}
