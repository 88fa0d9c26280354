package rondo.expression;

/** What a vertex of a {@link Graph} computes from up to three operands. */
enum Op {
  CONSTANT,
  VARIABLE,
  ADD,
  SUBTRACT,
  MULTIPLY,
  DIVIDE,
  /** To a constant exponent. */
  POWER,
  SQRT,
  EXP,
  LOG,
  SIN,
  COS,
  ATAN,
  TANH,
  /** b where a ≥ 0, else c. */
  SELECT;

  double apply(double a, double b, double c) {
    // A level that a time step leaves just below zero has the root 0, so that a tank can run dry.
    return switch (this) {
      case ADD -> a + b;
      case SUBTRACT -> a - b;
      case MULTIPLY -> a * b;
      case DIVIDE -> a / b;
      case POWER -> Math.pow(b == Math.rint(b) ? a : Math.max(0, a), b);
      case SQRT -> Math.sqrt(Math.max(0, a));
      case EXP -> Math.exp(a);
      case LOG -> Math.log(a);
      case SIN -> Math.sin(a);
      case COS -> Math.cos(a);
      case ATAN -> Math.atan(a);
      case TANH -> Math.tanh(a);
      case SELECT -> a >= 0 ? b : a < 0 ? c : Double.NaN;
      case CONSTANT, VARIABLE -> throw new IllegalStateException(this + " has no operands");
    };
  }
}
