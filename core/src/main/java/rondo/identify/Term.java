package rondo.identify;

import rondo.model.Transfer;

/**
 * The shape of one channel, without its gain.
 *
 * @param cause the input's place, or {@link #START}
 * @param lagSeconds the sum of its lags
 */
record Term(int cause, Form form, double lagSeconds, double delaySeconds, double damping) {
  /** A step at the first row. It stands for a drift, or a transient that was under way by then. */
  static final int START = -1;

  enum Form {
    FIRST_ORDER,
    SECOND_ORDER,
    INTEGRATING
  }

  /** How many of log lag, delay and log damping, in that order, are to be fitted. */
  int parameterCount() {
    if (cause == START) {
      return form == Form.INTEGRATING ? 0 : 1;
    }
    return form == Form.SECOND_ORDER ? 3 : 2;
  }

  double[] parameters() {
    return new double[] {Math.log(lagSeconds), delaySeconds, Math.log(damping)};
  }

  Term with(double[] parameters) {
    return new Term(cause, form, Math.exp(parameters[0]), parameters[1], Math.exp(parameters[2]));
  }

  /** Another form with the same mean response time, of which {@code delayShare} is delay. */
  Term as(Form newForm, double delayShare, double newDamping) {
    double mean = lagSeconds + delaySeconds;
    return new Term(cause, newForm, (1 - delayShare) * mean, delayShare * mean, newDamping);
  }

  double delayShare() {
    return delaySeconds / (lagSeconds + delaySeconds);
  }

  Transfer transfer(double gain) {
    if (form != Form.SECOND_ORDER) {
      return new Transfer(gain, lagSeconds, 0, null, delaySeconds, form == Form.INTEGRATING);
    }
    if (damping < 1) {
      return new Transfer(gain, lagSeconds / (2 * damping), 0, damping, delaySeconds, false);
    }
    double longer = lagSeconds * (1 + Math.sqrt(1 - 1 / (damping * damping))) / 2;
    return new Transfer(gain, longer, lagSeconds - longer, null, delaySeconds, false);
  }
}
