package rondo.process.catofin;

import java.lang.annotation.Target;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import rondo.config.InvalidKey;
import rondo.math.Numbers;
import rondo.math.Range;
import rondo.model.CyclicModel;
import rondo.model.Signal;

/**
 * The controller's model, with a stage for each sample. The air acts only during regeneration, and
 * the targets are the first two thermocouples at its end. Jacobians are forward differences.
 */
final class CatofinModel implements CyclicModel {
  private static final double STEP_SECONDS = 10;
  private static final double CORRELATION_LENGTH = 0.2;
  private static final int MAX_STAGES = 100;
  private static final double TEMP_DELTA = 1e-3;
  private static final double COKE_DELTA = 1e-6;
  private static final double INPUT_DELTA = 1e-3;

  private final CatofinParameters p;
  private final Bed bed;
  private final double[][] thermocouples;
  private final int dehydStages;
  private final int stages;

  CatofinModel(CatofinParameters p) {
    this.p = p;
    bed =
        switch (p.controllerModel()) {
          case COLLOCATION -> new SplineBed(p);
          case FINITE_VOLUME -> new FiniteVolumeBed(p, p.modelCells());
        };
    thermocouples = bed.thermocouples();
    dehydStages = samplesIn(p.dehydTimeSeconds(), "dehyd_time");
    stages = dehydStages + samplesIn(p.regenTimeSeconds(), "regen_time");
    InvalidKey.require(
        stages <= MAX_STAGES,
        "sample_time",
        "a cycle may have at most " + MAX_STAGES + " samples; make it longer");
  }

  private int samplesIn(double seconds, String key) {
    double samples = seconds / p.sampleTimeSeconds();
    InvalidKey.require(
        Math.abs(samples / Math.rint(samples) - 1) < 1e-9,
        key,
        "must be a whole number of samples of " + Numbers.exact(p.sampleTimeSeconds()) + "s");
    return (int) Math.rint(samples);
  }

  @Override
  public Timing timing() {
    return new Timing(stages, 1, p.sampleTimeSeconds());
  }

  @Override
  public List<Signal> inputs() {
    return CatofinSignals.AIR;
  }

  @Override
  public List<Signal> outputs() {
    return CatofinSignals.BED;
  }

  @Override
  public double[][] outputMatrix() {
    return thermocouples;
  }

  @Override
  public List<Target> targets() {
    return List.of(new Target("EndTemp1", stages - 1, 0), new Target("EndTemp2", stages - 1, 1));
  }

  @Override
  public List<Field> fields() {
    var positive = new Range(0, Double.POSITIVE_INFINITY);
    return List.of(
        new Field(
            "BedTemp",
            "degC",
            Field.Kind.DISTURBED,
            Range.ANY,
            0,
            bed.positions,
            "",
            CORRELATION_LENGTH),
        new Field(
            "Coke",
            "mol/kg",
            Field.Kind.UNDISTURBED,
            positive,
            bed.n,
            bed.positions,
            "",
            CORRELATION_LENGTH));
  }

  @Override
  public Signal cycleCount() {
    return CatofinSignals.COUNT;
  }

  @Override
  public Signal cycleTime() {
    return CatofinSignals.cycleTime(p);
  }

  @Override
  public List<Signal> sensors() {
    return Stream.concat(CatofinSignals.BED.stream(), CatofinSignals.END.stream()).toList();
  }

  /** The bed cools fast after the switch, so a cycle's end is taken from the latches alone. */
  @Override
  public double[] measure(double[] readings, int stage) {
    double[] y = Arrays.copyOf(readings, CatofinSignals.BED.size());
    if (stage == stages - 1) {
      System.arraycopy(readings, y.length, y, 0, CatofinSignals.END.size());
    }
    return y;
  }

  @Override
  public boolean isFree(int stage) {
    return stage >= dehydStages;
  }

  /** Hot air heats the inlet face first, so the first two cells are continued to it. */
  @Override
  public double[][] checkpoints(Field field) {
    double[][] points = CyclicModel.super.checkpoints(field);
    if (!(bed instanceof FiniteVolumeBed)) {
      return points;
    }
    double[][] withFace = Arrays.copyOf(points, points.length + 1);
    withFace[points.length] = Arrays.copyOf(new double[] {1.5, -0.5}, bed.n);
    return withFace;
  }

  @Override
  public double[] startState(double[] slotInputs) {
    return bed.initialState();
  }

  @Override
  public Transition linearise(double[] x, double[] u, int stage) {
    var step = new Transition(run(x, u, stage), u.length);
    boolean regenerating = isFree(stage);
    for (int k = 0; k < x.length; k++) {
      if (k >= bed.n && !regenerating) {
        step.a[k][k] = 1; // coke only piles up, and affects nothing
      } else {
        double delta = k < bed.n ? TEMP_DELTA : COKE_DELTA;
        setColumn(step.a, k, run(moved(x, k, delta), u, stage), step.next, delta);
      }
    }
    for (int k = 0; regenerating && k < u.length; k++) {
      setColumn(step.b, k, run(x, moved(u, k, INPUT_DELTA), stage), step.next, INPUT_DELTA);
    }
    return step;
  }

  private double[] run(double[] x, double[] u, int stage) {
    double[] next = x.clone();
    Gas gas = isFree(stage) ? new Air(p, u[0], u[1]) : new Propane(p);
    bed.run(next, gas, p.sampleTimeSeconds(), STEP_SECONDS);
    return next;
  }

  private static double[] moved(double[] point, int k, double delta) {
    double[] moved = point.clone();
    moved[k] += delta;
    return moved;
  }

  private static void setColumn(
      double[][] jacobian, int k, double[] moved, double[] nominal, double delta) {
    for (int i = 0; i < nominal.length; i++) {
      jacobian[i][k] = (moved[i] - nominal[i]) / delta;
    }
  }
}
