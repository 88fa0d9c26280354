package rondo.server.runtime.loop;

import org.jspecify.annotations.Nullable;
import rondo.server.runtime.tag.Tag;

/** Whether the plant's own control system lets a loop write. */
enum Permit {
  GRANTED,
  WITHHELD,
  /** Its tag is bad. */
  UNKNOWN;

  static Permit of(@Nullable Tag tag) {
    if (tag == null) {
      return GRANTED;
    }
    return !tag.isGood() ? UNKNOWN : tag.value() != 0 ? GRANTED : WITHHELD;
  }
}
