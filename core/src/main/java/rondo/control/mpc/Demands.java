package rondo.control.mpc;

/**
 * What one sample asks of the optimisers, all divided by the scales. An input is measured from its
 * value as applied. What is not asked for is NaN, or infinite if it is a limit.
 */
final class Demands {
  final double[] inputLow;
  final double[] inputHigh;

  /** In one sample. */
  final double[] maxMove;

  final double[] ideal;
  final double[] setpoint;
  final double[] outputLow;
  final double[] outputHigh;

  /** By output, then by point of the horizon: the course if nothing moves. */
  final double[][] free;

  Demands(int inputs, int outputs, int points) {
    inputLow = new double[inputs];
    inputHigh = new double[inputs];
    maxMove = new double[inputs];
    ideal = new double[inputs];
    setpoint = new double[outputs];
    outputLow = new double[outputs];
    outputHigh = new double[outputs];
    free = new double[outputs][points];
  }
}
