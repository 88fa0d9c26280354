package rondo.control.repetitive;

import java.util.stream.IntStream;
import rondo.model.CyclicModel;

/**
 * The inputs of every slot of the cycle. Each array has a row per stage, with its slots in turn.
 */
final class Schedule {
  /** What moves are counted from: the inputs last applied in each slot. */
  final double[][] origin;

  /** What is written when each slot comes. */
  final double[][] planned;

  private final CyclicModel model;
  private final int slotsPerStage;
  private final int slots;
  private final int inputs;

  Schedule(CyclicModel model) {
    this.model = model;
    slotsPerStage = model.timing().slotsPerStage();
    slots = model.timing().slots();
    inputs = model.inputs().size();
    origin = new double[model.timing().stages()][slotsPerStage * inputs];
    planned = new double[origin.length][slotsPerStage * inputs];
  }

  /** Notes what was applied in a slot. Unless planned anew, the next cycle repeats it. */
  void record(int slot, double[] applied) {
    put(origin, slot, applied);
    put(planned, slot, applied);
  }

  /** Counts the next moves from inputs that someone else holds. */
  void startFrom(double[] held) {
    IntStream.range(0, slots).forEach(slot -> put(origin, slot, held));
  }

  /** Drops the plan, and keeps these inputs in every slot. */
  void hold(double[] held) {
    IntStream.range(0, slots).forEach(slot -> record(slot, held));
  }

  private void put(double[][] rows, int slot, double[] values) {
    System.arraycopy(values, 0, rows[slot / slotsPerStage], slot % slotsPerStage * inputs, inputs);
  }

  /** What to write in a slot. Where the inputs do not act, they stand ready for when they will. */
  double toWrite(int slot, int input) {
    int next = slot;
    while (next < slot + slots && !isFree(next % slots)) {
      next++;
    }
    return at(next % slots, input);
  }

  /** One input through the cycle; NaN where it does not act. */
  double[] profile(int input) {
    return IntStream.range(0, slots)
        .mapToDouble(slot -> isFree(slot) ? at(slot, input) : Double.NaN)
        .toArray();
  }

  private double at(int slot, int input) {
    return planned[slot / slotsPerStage][slot % slotsPerStage * inputs + input];
  }

  private boolean isFree(int slot) {
    return model.isFree(slot / slotsPerStage);
  }
}
