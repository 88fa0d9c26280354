package rondo.control.repetitive;

import rondo.control.BuiltInAlgorithm;
import rondo.control.Context;
import rondo.control.Controller;
import rondo.model.CyclicModel;

/** Controller type {@code repetitive}. */
public final class RepetitiveAlgorithm extends BuiltInAlgorithm<RepetitiveSettings> {
  public RepetitiveAlgorithm() {
    super("repetitive", RepetitiveSettings.class);
  }

  @Override
  public Controller<RepetitiveSettings> create(RepetitiveSettings settings, Context context) {
    CyclicModel model = context.model(CyclicModel.class, settings.model(), settings.parameters());
    context.requirePeriod(model.timing().slotSeconds());
    settings.requireToFit(model);
    if (settings.varDrift() + settings.varBias() + settings.qDrift() + settings.qOutput() == 0) {
      context.warn(
          "with no drift noise the loop loses its integral action; set var_drift or q_drift");
    }
    return new Repetitive(settings, model);
  }
}
