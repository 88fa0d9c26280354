package rondo.control.fuzzy;

import org.ejml.simple.SimpleMatrix;
import rondo.config.InvalidKey;
import rondo.control.BuiltInAlgorithm;
import rondo.control.Context;
import rondo.control.Controller;
import rondo.math.Numbers;
import rondo.math.Range;
import rondo.math.Sinusoid;
import rondo.model.InternalModel;
import rondo.model.TrackingModel;

/** Controller type {@code fuzzy-regulator}. */
public final class FuzzyAlgorithm extends BuiltInAlgorithm<FuzzySettings> {
  private static final int MIN_SAMPLES_PER_PERIOD = 10;

  public FuzzyAlgorithm() {
    super("fuzzy-regulator", FuzzySettings.class);
  }

  @Override
  public Controller<FuzzySettings> create(FuzzySettings settings, Context context) {
    TrackingModel model =
        context.model(TrackingModel.class, settings.model(), settings.parameters());
    Sinusoid reference = settings.reference(model.timeUnitSeconds());
    double ts = context.periodSeconds() / model.timeUnitSeconds();
    check(model, reference, ts, context);
    Law law =
        switch (settings.law()) {
          case FUZZY -> new Regulator(settings, model, model.exactModel(reference), ts);
          case LINEAR -> new Regulator(settings, model, model.linearModel(reference), ts);
          case PI -> new FilteredPi(settings, model, ts);
        };
    return new Tracker(settings, model, law, ts);
  }

  private static void check(TrackingModel model, Sinusoid reference, double ts, Context context) {
    Range swing = reference.range();
    Range reachable = model.reachable();
    String spans = "the reference spans " + swing + ", but must stay ";
    InvalidKey.require(
        reachable.low() < swing.low() && swing.high() < reachable.high(),
        "ref_offset",
        spans + "strictly within " + reachable + ", which the process can hold");
    Range tag = context.ranges().apply(Tracker.setpointName(model));
    InvalidKey.require(
        tag.contains(swing.low()) && tag.contains(swing.high()),
        "ref_offset",
        spans + "within its tag's range, " + tag);
    InvalidKey.require(
        reference.period() >= MIN_SAMPLES_PER_PERIOD * ts,
        "ref_period_s",
        "must be at least " + MIN_SAMPLES_PER_PERIOD + " of the loop's periods");

    InternalModel exact = model.exactModel(reference);
    var row = new SimpleMatrix(exact.outputRow());
    var inputs =
        Rules.timesInAPeriod(reference)
            .map(t -> row.dot(new SimpleMatrix(exact.nominal(t))))
            .summaryStatistics();
    Range output = context.ranges().apply(model.input().name());
    Range limits = Tracker.within(model.input().range(), output);
    if (!limits.contains(inputs.getMin()) || !limits.contains(inputs.getMax())) {
      context.warn(
          "the reference is out of reach: it needs %s from %s to %s, and the limits are %s"
              .formatted(
                  model.input().name(),
                  Numbers.brief(inputs.getMin()),
                  Numbers.brief(inputs.getMax()),
                  limits));
    }
  }
}
