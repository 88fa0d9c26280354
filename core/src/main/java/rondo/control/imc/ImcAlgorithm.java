package rondo.control.imc;

import rondo.control.BuiltInAlgorithm;
import rondo.control.Context;
import rondo.control.Controller;
import rondo.model.SampledModel;

/** Controller type {@code linearised-imc}. */
public final class ImcAlgorithm extends BuiltInAlgorithm<ImcSettings> {
  public ImcAlgorithm() {
    super("linearised-imc", ImcSettings.class);
  }

  @Override
  public Controller<ImcSettings> create(ImcSettings settings, Context context) {
    SampledModel model = context.model(SampledModel.class, settings.model(), settings.parameters());
    context.requirePeriod(model.sampleSeconds());
    return new LinearisedImc(settings, model);
  }
}
