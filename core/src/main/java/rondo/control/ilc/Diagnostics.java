package rondo.control.ilc;

import rondo.control.Declaration;
import rondo.control.Diagnostic;
import rondo.control.Port;
import rondo.control.Scan;

/** The diagnostics of {@code ilc}. */
final class Diagnostics {
  private final Recipe recipe;
  private final Diagnostic status;
  private final Diagnostic worse;
  private final Diagnostic batchesLearned;
  private final Diagnostic peakError;
  private final Diagnostic rmsError;
  private final Diagnostic peakErrors;
  private final Diagnostic rmsErrors;
  private final Diagnostic profile;
  private final Diagnostic thisBatch;
  private final Diagnostic previousBatch;
  private final Diagnostic feedforward;

  Diagnostics(Declaration declaration, Recipe recipe, Port measurement, Port output) {
    this.recipe = recipe;
    double every = recipe.periodSeconds;
    int samples = recipe.intervals + 1;
    status = declaration.text("Learning");
    worse = declaration.flag("LearningWorse");
    batchesLearned = declaration.number("BatchesLearned", "");
    peakError = declaration.number("PeakError", measurement);
    rmsError = declaration.number("RmsError", measurement);
    peakErrors = declaration.perCycle("PeakErrorPerBatch", measurement);
    rmsErrors = declaration.perCycle("RmsErrorPerBatch", measurement);
    profile = declaration.cycle("Recipe", measurement, every, samples);
    thisBatch = declaration.cycle("ThisBatch", measurement, every, samples);
    previousBatch = declaration.cycle("PreviousBatch", measurement, every, samples);
    feedforward = declaration.cycle("Feedforward", output, every, recipe.intervals);
  }

  void showBatch(Scan scan, String text, double[] curve, double[] previousCurve) {
    scan.report(status, text);
    scan.report(profile, recipe.values);
    scan.report(thisBatch, curve);
    scan.report(previousBatch, previousCurve);
  }

  void showLearning(Scan scan, Experience experience, double worseRatio) {
    scan.report(worse, experience.isGettingWorse(worseRatio));
    scan.report(batchesLearned, experience.batchesLearned);
    scan.report(peakError, newest(experience.peakErrors));
    scan.report(rmsError, newest(experience.rmsErrors));
    scan.report(peakErrors, experience.peakErrors);
    scan.report(rmsErrors, experience.rmsErrors);
    scan.report(feedforward, experience.feedforward);
  }

  private static double newest(double[] values) {
    return values.length == 0 ? Double.NaN : values[values.length - 1];
  }
}
