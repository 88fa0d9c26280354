package rondo.control;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import rondo.math.Range;

/**
 * The caller's side of a {@link Scan}: fill it, step the controller, take the results. It is sized
 * once and allocates nothing for plain numbers.
 */
public final class Frame implements Scan {
  private final double[] values;
  private final double[] results;
  private final Range[] ranges;
  private final double[] maxMoves;
  private final double[] resolutions;
  private final double[] numbers;
  private final @Nullable Object[] details;
  private final boolean[] reported;
  private double timeSeconds;
  private double elapsedSeconds;
  private boolean inControl;
  private boolean safe;
  private boolean resting;
  private @Nullable String givenUp;

  public Frame(Declaration declaration) {
    int ports = declaration.ports().size();
    values = new double[ports];
    results = new double[ports];
    ranges = new Range[ports];
    maxMoves = new double[ports];
    resolutions = new double[ports];
    Arrays.fill(ranges, Range.ANY);
    Arrays.fill(maxMoves, Double.POSITIVE_INFINITY);
    numbers = new double[declaration.diagnostics().size()];
    details = new Object[numbers.length];
    reported = new boolean[numbers.length];
  }

  /** Starts a sample, once its values are in place. */
  public void begin(double timeSeconds, double elapsedSeconds, boolean inControl) {
    this.timeSeconds = timeSeconds;
    this.elapsedSeconds = elapsedSeconds;
    this.inControl = inControl;
    safe = false;
    resting = false;
    givenUp = null;
    System.arraycopy(values, 0, results, 0, values.length);
    Arrays.fill(reported, false);
  }

  public void putValue(Port port, double value) {
    values[port.index()] = value;
  }

  public void putRange(Port port, Range range) {
    ranges[port.index()] = range;
  }

  /** How far an output may move in this sample, and how finely. */
  public void putMove(Port output, double maxMove, double resolution) {
    maxMoves[output.index()] = maxMove;
    resolutions[output.index()] = resolution;
  }

  /** What the controller set a port to, not yet checked or limited. */
  public double result(Port port) {
    return results[port.index()];
  }

  public boolean isMadeSafe() {
    return safe;
  }

  /** Why the controller gave up, if it did. */
  public @Nullable String givenUp() {
    return givenUp;
  }

  public boolean isResting() {
    return resting;
  }

  public boolean isReported(Diagnostic diagnostic) {
    return reported[diagnostic.index()];
  }

  /** The number or flag last reported. */
  public double number(Diagnostic diagnostic) {
    return numbers[diagnostic.index()];
  }

  /** The {@code String} or {@code double[]} last reported. */
  public @Nullable Object detail(Diagnostic diagnostic) {
    return details[diagnostic.index()];
  }

  @Override
  public double timeSeconds() {
    return timeSeconds;
  }

  @Override
  public double elapsedSeconds() {
    return elapsedSeconds;
  }

  @Override
  public boolean inControl() {
    return inControl;
  }

  @Override
  public double value(Port port) {
    return values[port.index()];
  }

  @Override
  public Range range(Port port) {
    return ranges[port.index()];
  }

  @Override
  public double lowest(Port output) {
    return range(output).clamp(value(output) - maxMoves[output.index()]);
  }

  @Override
  public double highest(Port output) {
    return range(output).clamp(value(output) + maxMoves[output.index()]);
  }

  @Override
  public double resolution(Port output) {
    return resolutions[output.index()];
  }

  @Override
  public void set(Port port, double value) {
    results[port.index()] = value;
  }

  @Override
  public void makeSafe() {
    safe = true;
  }

  @Override
  public void giveUp(String reason) {
    givenUp = reason;
  }

  @Override
  public void rest() {
    resting = true;
  }

  @Override
  public void report(Diagnostic diagnostic, double value) {
    numbers[diagnostic.index()] = value;
    reported[diagnostic.index()] = true;
  }

  @Override
  public void report(Diagnostic flag, boolean raised) {
    report(flag, raised ? 1.0 : 0.0);
  }

  @Override
  public void report(Diagnostic diagnostic, String text) {
    details[diagnostic.index()] = text;
    reported[diagnostic.index()] = true;
  }

  @Override
  public void report(Diagnostic diagnostic, double[] values) {
    details[diagnostic.index()] = values.clone();
    reported[diagnostic.index()] = true;
  }
}
