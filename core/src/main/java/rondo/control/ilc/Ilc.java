package rondo.control.ilc;

import java.util.Optional;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import rondo.control.BuiltInController;
import rondo.control.Port;
import rondo.control.SavedState;
import rondo.control.Scan;
import rondo.math.Range;

/**
 * Iterative learning control. Through a batch, u[k] = limit(ff[k] + Kp e[k]). At the end of a good
 * one, the {@link UpdateLaw} improves ff. The plant's own batch time says which sample k is.
 */
final class Ilc extends BuiltInController<IlcSettings> {
  private final Port measurement = declaration.port("measurement", "", Port.Role.MEASUREMENT);
  private final Port setpoint = declaration.port("setpoint", "", Port.Role.GENERATED_SETPOINT);
  private final Port output = declaration.port("output", "", Port.Role.OUTPUT);
  private final Port time = declaration.port("time", "s", Port.Role.MEASUREMENT);
  private final Port phase = declaration.port("phase", "", Port.Role.MEASUREMENT);
  private final Port number = declaration.port("number", "", Port.Role.AUXILIARY);
  private final Port forget = declaration.port("forget", "", Port.Role.AUXILIARY);
  private final Recipe recipe;
  private final Drive drive;
  private final Diagnostics diagnostics;

  private UpdateLaw law;
  private Experience experience;
  private @Nullable Batch batch;
  private double[] previousCurve;
  private boolean betweenBatches;
  private String status = "Waiting for a batch";

  Ilc(IlcSettings settings, Recipe recipe) {
    super(settings);
    this.recipe = recipe;
    SplitRange split = settings.splitRange();
    drive = split == null ? new Drive.Direct(output) : new Drive.Split(split, output, declaration);
    diagnostics = new Diagnostics(declaration, recipe, measurement, output);
    law = new UpdateLaw(settings, recipe);
    experience = new Experience(recipe);
    previousCurve = experience.lastCurve();
  }

  @Override
  public void step(Scan scan) {
    int k = recipe.sampleAt(scan.value(time));
    boolean running = scan.value(phase) == settings.runningPhase();
    boolean controlling = running && k < recipe.intervals;
    scan.set(setpoint, recipe.values[k]);
    if (controlling) {
      control(scan, k);
    } else {
      finish(scan, k, running || scan.value(phase) == settings.completePhase());
      scan.makeSafe();
      scan.rest();
    }
    betweenBatches = !controlling;
    diagnostics.showBatch(
        scan, status, batch == null ? blankCurve() : batch.measured, previousCurve);
    diagnostics.showLearning(scan, experience, settings.worseRatio());
  }

  /** The same work, but a batch that the controller does not drive teaches nothing. */
  @Override
  public void track(Scan scan) {
    step(scan);
  }

  private void control(Scan scan, int k) {
    Batch current =
        batch != null && batch.continuesWith(scan.value(number), k) ? batch : begin(scan);
    if (!scan.inControl()) {
      current.spoil("the loop was out of Auto");
    }
    double feedback = record(scan, current, k);
    current.command(drive.apply(scan, experience.feedforward[k] + feedback));
    status = current.flaw() == null ? "Recording this batch" : refusal(current);
  }

  private Batch begin(Scan scan) {
    if (batch != null) {
      previousCurve = batch.measured;
    }
    if (scan.value(forget) != 0) {
      experience = new Experience(recipe);
    }
    batch = new Batch(scan.value(number), recipe.intervals, betweenBatches);
    return batch;
  }

  /** Records sample k, and gives the feedback action. */
  private double record(Scan scan, Batch current, int k) {
    double y = scan.value(measurement);
    double e = recipe.values[k] - y;
    double feedback = settings.feedbackGain() * e;
    current.sample(k, y, e, feedback, drive.applied(scan));
    return feedback;
  }

  private void finish(Scan scan, int k, boolean complete) {
    Batch current = batch;
    if (current == null || current.hasEnded()) {
      return;
    }
    current.end();
    if (!complete) {
      current.spoil("it was aborted");
    } else if (k < recipe.intervals || !current.continuesWith(scan.value(number), k)) {
      current.spoil("it was not seen to reach the end of the recipe");
    } else {
      var unused = record(scan, current, k);
    }
    if (current.flaw() == null) {
      learnFrom(current.trial(settings.carry()), scan.range(output));
    } else {
      status = refusal(current);
    }
  }

  private void learnFrom(Trial trial, Range limits) {
    experience.score(trial);
    if (!settings.learn()) {
      status = "Learning is switched off";
      return;
    }
    if (!law.settings.equals(settings)) {
      law = new UpdateLaw(settings, recipe); // only now, since a redesign may take long
    }
    experience.learn(trial, law, limits);
    status = "Learned from this batch";
  }

  private static String refusal(Batch spoiled) {
    return "Not learning from this batch: " + spoiled.flaw();
  }

  private double[] blankCurve() {
    return DoubleStream.generate(() -> Double.NaN).limit(recipe.values.length).toArray();
  }

  @Override
  public void restart() {
    betweenBatches = false;
    if (batch != null && !batch.hasEnded()) {
      batch.spoil("the loop was off, or its controller failed");
    }
  }

  @Override
  public Optional<SavedState> save() {
    return Optional.of(experience.save());
  }

  @Override
  public void restore(SavedState state) {
    experience = Experience.restore(state, recipe);
    previousCurve = experience.lastCurve();
  }
}
