package rondo.control.ilc;

import org.jspecify.annotations.Nullable;
import rondo.config.Key;

/** Shares a demand between a valve that raises the measurement and one that lowers it. */
record SplitRange(Valve raise, Valve lower) {
  /**
   * One valve.
   *
   * @param gain the demand that it meets when fully open; with a supply, per unit of the difference
   *     between the supply and the medium
   * @param supply the level of what it lets in, such as the temperature of steam
   */
  record Valve(@Key(above = 0) double gain, @Nullable Double supply) {}

  boolean needsMedium() {
    return raise.supply() != null || lower.supply() != null;
  }

  /** The demand met by the raising valve, fully open. The floor keeps its opening finite. */
  double up(double medium) {
    Double supply = raise.supply();
    return raise.gain() * (supply == null ? 1 : Math.max(supply - medium, 1));
  }

  /** The same, as a positive number, for the lowering valve. */
  double down(double medium) {
    Double supply = lower.supply();
    return lower.gain() * (supply == null ? 1 : Math.max(medium - supply, 1));
  }
}
