package rondo.control.ilc;

import rondo.control.Algorithm;
import rondo.control.Context;
import rondo.control.Controller;

/** Controller type {@code ilc}. */
public final class IlcAlgorithm implements Algorithm<IlcSettings> {
  @Override
  public String type() {
    return "ilc";
  }

  @Override
  public Class<IlcSettings> settingsType() {
    return IlcSettings.class;
  }

  @Override
  public Controller<IlcSettings> create(IlcSettings settings, Context context) {
    return new Ilc(settings, new Recipe(settings.recipe(), context));
  }
}
