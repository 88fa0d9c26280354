package rondo.server.study;

/**
 * How one expectation fared.
 *
 * @param measured NaN if nothing could be measured
 * @param detail what was found, in words
 */
public record Verdict(String expectation, boolean passed, double measured, String detail) {
  static Verdict failed(String expectation, String detail) {
    return new Verdict(expectation, false, Double.NaN, detail);
  }
}
