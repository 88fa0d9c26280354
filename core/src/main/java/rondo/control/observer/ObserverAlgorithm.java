package rondo.control.observer;

import rondo.control.BuiltInAlgorithm;
import rondo.control.Context;
import rondo.control.Controller;
import rondo.model.ObservedModel;

/** Controller type {@code observer-mpc}. */
public final class ObserverAlgorithm extends BuiltInAlgorithm<ObserverSettings> {
  public ObserverAlgorithm() {
    super("observer-mpc", ObserverSettings.class);
  }

  @Override
  public Controller<ObserverSettings> create(ObserverSettings settings, Context context) {
    ObservedModel model =
        context.model(ObservedModel.class, settings.model(), settings.parameters());
    context.requirePeriod(model.sampleSeconds());
    return new ObserverMpc(settings, model);
  }
}
