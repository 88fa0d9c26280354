package rondo.math;

/** r(t) = offset + amplitude sin(c t), where c is the angular frequency. */
public record Sinusoid(double offset, double amplitude, double frequency) {
  public double at(double t) {
    return offset + amplitude * Math.sin(frequency * t);
  }

  public double period() {
    return 2 * Math.PI / frequency;
  }

  public Range range() {
    return new Range(offset - Math.abs(amplitude), offset + Math.abs(amplitude));
  }
}
