package rondo.model;

import java.util.List;
import java.util.Optional;
import org.ejml.simple.SimpleMatrix;
import rondo.math.Range;

/**
 * A process that repeats a cycle of stages by its own clock. Stage t maps the state x and the
 * inputs u of all its slots to x⁺ = f(x, u, t), any reset or port shift included, and ends with the
 * outputs y = C x⁺. An output that is not linear in the state is carried as a state of its own.
 */
public interface CyclicModel {
  /** A cycle has stages of equal length, and a stage has slots, each with its own inputs. */
  record Timing(int stages, int slotsPerStage, double slotSeconds) {
    public int slots() {
      return stages * slotsPerStage;
    }

    public double stageSeconds() {
      return slotsPerStage * slotSeconds;
    }

    public double cycleSeconds() {
      return slots() * slotSeconds;
    }
  }

  /** An output to be steered: its place among the outputs, at the end of one stage. */
  record Target(String name, int stage, int output) {}

  /**
   * One quantity along the equipment: the states from {@code first} on, one for each position.
   *
   * @param range of the values that an estimate may take
   * @param correlationLength over which errors in it are alike; 0 if they are independent
   */
  record Field(
      String name,
      String unit,
      Kind kind,
      Range range,
      int first,
      List<Double> positions,
      String positionUnit,
      double correlationLength) {
    /** What changes a field. */
    public enum Kind {
      /** The model's equations, and disturbances. */
      DISTURBED,
      /** The equations alone. */
      UNDISTURBED,
      /** Nothing: it is a constant of the model, which a controller may estimate. */
      PARAMETER
    }

    public static Field parameter(String name, Range range, int state) {
      return new Field(name, "", Kind.PARAMETER, range, state, List.of(0.0), "", 0);
    }

    public int size() {
      return positions.size();
    }
  }

  /** One stage from a given point: x⁺, A = ∂f/∂x and B = ∂f/∂u. */
  final class Transition {
    public final double[] next;
    public final double[][] a;
    public final double[][] b;

    /** With A and B at zero, for the model to fill. */
    public Transition(double[] next, int inputs) {
      this.next = next;
      a = new double[next.length][next.length];
      b = new double[next.length][inputs];
    }
  }

  Timing timing();

  /** The inputs of one slot, with the ranges in which the model holds. */
  List<Signal> inputs();

  List<Signal> outputs();

  /** C. */
  double[][] outputMatrix();

  List<Target> targets();

  List<Field> fields();

  /** The plant's count of cycles. */
  Signal cycleCount();

  /** The seconds since the present cycle began. */
  Signal cycleTime();

  /**
   * The count of the cycle whose end the sensors describe, if they can lag; negative before the
   * first. Without it they describe the present.
   */
  default Optional<Signal> analysedCycle() {
    return Optional.empty();
  }

  /** The tags from which {@link #measure} finds the outputs. */
  default List<Signal> sensors() {
    return outputs();
  }

  /** The outputs at the end of a stage, given a reading of each sensor. NaN stands for none. */
  default double[] measure(double[] readings, int stage) {
    return readings.clone();
  }

  /** Whether the inputs act during a stage. */
  default boolean isFree(int stage) {
    return true;
  }

  /** Whether a stage ends with readings. Every stage with a target must. */
  default boolean isMeasured(int stage) {
    return true;
  }

  /** Where a limit on a field is checked, as weights on its states. By default, at each of them. */
  default double[][] checkpoints(Field field) {
    return SimpleMatrix.identity(field.size()).toArray2();
  }

  /** A guess at the state of a plant that is found running with these inputs in every slot. */
  double[] startState(double[] slotInputs);

  /** Runs one stage, with the inputs of its slots one after the other in {@code u}. */
  Transition linearise(double[] x, double[] u, int stage);
}
