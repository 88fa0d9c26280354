package rondo.server.runtime.plc;

import java.util.regex.Pattern;
import rondo.config.InvalidKey;

/**
 * The rule for names of devices, tags and loops. They become NodeIds, CSV columns and metric
 * labels.
 */
final class Names {
  private static final Pattern VALID =
      Pattern.compile("[\\p{L}\\p{N}_][\\p{L}\\p{M}\\p{N}_-]{0,63}");

  private Names() {}

  static void check(String name) {
    InvalidKey.require(
        VALID.matcher(name).matches(),
        "",
        "a name has up to 64 letters, digits, '_' and '-', and does not start with '-'");
  }
}
