package rondo.expression;

/** Text that is not an expression. */
public final class Mistake extends IllegalArgumentException {
  private final int offset;

  public Mistake(int offset, String problem) {
    super(problem);
    this.offset = offset;
  }

  /** How many characters come before the mistake. */
  public int offset() {
    return offset;
  }
}
