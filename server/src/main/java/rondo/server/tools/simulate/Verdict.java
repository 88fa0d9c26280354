package rondo.server.tools.simulate;

/**
 * How one expectation fared.
 *
 * @param measured NaN if nothing could be measured
 * @param detail what was found, in words
 * @param skipped it could not be judged in this kind of run, and does not fail it
 */
public record Verdict(
    String expectation, boolean passed, double measured, String detail, boolean skipped) {
  Verdict(String expectation, boolean passed, double measured, String detail) {
    this(expectation, passed, measured, detail, false);
  }

  static Verdict failed(String expectation, String detail) {
    return new Verdict(expectation, false, Double.NaN, detail);
  }

  static Verdict skipped(String expectation, String why) {
    return new Verdict(expectation, true, Double.NaN, why, true);
  }
}
