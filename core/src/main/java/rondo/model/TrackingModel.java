package rondo.model;

import org.ejml.simple.SimpleMatrix;
import rondo.math.Range;
import rondo.math.Sinusoid;

/**
 * A process with one input and one output, as a regulator needs it to make the output follow a
 * sinusoid. Times and rates are in the model's own unit of time.
 */
public interface TrackingModel {
  /** ξ' = A ξ + B u and y = C ξ, in deviations from a steady state. B is a column and C a row. */
  record Linearisation(SimpleMatrix a, SimpleMatrix b, SimpleMatrix c, double steadyInput) {}

  Signal input();

  Signal output();

  /** The plant's own clock, in seconds, which gives the reference its phase. */
  Signal clock();

  double timeUnitSeconds();

  /** The outputs that the process can hold lie strictly inside this range. */
  Range reachable();

  Linearisation linearise(double output);

  /** The row K of a stabilising feedback u = K ξ, which gives the output the pole −{@code pole}. */
  SimpleMatrix feedback(double output, double pole);

  /** The most input that the process can bear for long while its output has this value. */
  double sustainableInput(double output);

  /** Generates the input that tracks the reference exactly. */
  InternalModel exactModel(Sinusoid reference);

  /** Generates only that input's mean and first harmonic. It has no premises. */
  InternalModel linearModel(Sinusoid reference);
}
