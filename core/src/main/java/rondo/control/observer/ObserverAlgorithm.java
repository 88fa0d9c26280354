package rondo.control.observer;

import rondo.control.Algorithm;
import rondo.control.Context;
import rondo.control.Controller;
import rondo.model.ObservedModel;

/** Controller type {@code observer-mpc}. */
public final class ObserverAlgorithm implements Algorithm<ObserverSettings> {
  @Override
  public String type() {
    return "observer-mpc";
  }

  @Override
  public Class<ObserverSettings> settingsType() {
    return ObserverSettings.class;
  }

  @Override
  public Controller<ObserverSettings> create(ObserverSettings settings, Context context) {
    ObservedModel model =
        context.model(ObservedModel.class, settings.model(), settings.parameters());
    context.requirePeriod(model.sampleSeconds());
    return new ObserverMpc(settings, model);
  }
}
