package rondo.control.fuzzy;

import rondo.math.Range;

/** Turns the tracking error e = y − r into an input. Times are in the model's unit. */
interface Law {
  /** Starts afresh, knowing only this error. */
  void start(double e, double t);

  /** Goes one sample on from time t, through which this input was really applied. */
  void predict(double applied, double t);

  /** Takes in a new error, and gives the input within its limits. */
  double control(double e, double t, Range limits);

  /** Something else is deciding the input: prepares to take over from it. */
  default void follow(double applied) {}

  double estimatedError();

  double[] state();

  void restore(double[] state);
}
