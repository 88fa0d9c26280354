package rondo.server.faults;

import java.util.SplittableRandom;

/** A valve with its register, its position feedback and the process that it drives. */
final class Valve {
  final String name;

  /** What the device holds. */
  double register = 40;

  double position = 40;
  double process = 40;

  // How it always is
  boolean wholeUnits;
  double offset;
  double noise;

  // What is wrong with it now
  boolean stuck;
  boolean sensorDead;

  /** A reading in place of the feedback's, which may be NaN; or null. */
  Double wild;

  Valve(String name) {
    this.name = name;
  }

  void store(double value) {
    register = kept(value);
  }

  double kept(double value) {
    return wholeUnits ? Math.floor(value) : value;
  }

  void advance() {
    position = stuck ? position : register;
    process += 0.4 * (position - process);
  }

  double feedback(SplittableRandom random) {
    return wild != null ? wild : position + offset + noise * random.nextDouble(-1, 1);
  }

  @Override
  public String toString() {
    return "%s holds %.2f, is %s at %.2f, reads %s, process %.2f"
        .formatted(
            name,
            register,
            stuck ? "stuck" : "free",
            position,
            wild != null ? wild : "%+.1f".formatted(offset),
            process);
  }
}
