package rondo.control.repetitive;

import rondo.control.Algorithm;
import rondo.control.Context;
import rondo.control.Controller;
import rondo.model.CyclicModel;

/** Controller type {@code repetitive}. */
public final class RepetitiveAlgorithm implements Algorithm<RepetitiveSettings> {
  @Override
  public String type() {
    return "repetitive";
  }

  @Override
  public Class<RepetitiveSettings> settingsType() {
    return RepetitiveSettings.class;
  }

  @Override
  public Controller<RepetitiveSettings> create(RepetitiveSettings settings, Context context) {
    CyclicModel model = context.model(CyclicModel.class, settings.model(), settings.parameters());
    context.requirePeriod(model.timing().slotSeconds());
    settings.requireToFit(model);
    if (settings.varDrift() + settings.varBias() + settings.qDrift() + settings.qOutput() == 0) {
      context
          .warnings()
          .accept(
              "with no drift noise the loop loses its integral action; set var_drift or q_drift");
    }
    return new Repetitive(settings, model);
  }
}
