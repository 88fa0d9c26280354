package rondo.server.runtime.tag;

import java.util.Locale;

/** Which limit a value is beyond. */
public enum Level {
  NONE("", 0),
  LOLO("low-low", -2),
  LO("low", -1),
  HI("high", 1),
  HIHI("high-high", 2);

  private final String label;
  private final int rank;

  Level(String label, int rank) {
    this.label = label;
    this.rank = rank;
  }

  /** As in a tag's {@code alarms} key. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  public String label() {
    return label;
  }

  /** +1 for a limit that is passed going up, −1 going down. */
  public int sign() {
    return Integer.signum(rank);
  }

  public boolean isOuter() {
    return Math.abs(rank) == 2;
  }

  /** Whether coming here from {@code before} is bad news, which must be acknowledged anew. */
  public boolean worsens(Level before) {
    return this != NONE && (sign() != before.sign() || Math.abs(rank) > Math.abs(before.rank));
  }
}
