package rondo.control.ilc;

import rondo.control.BuiltInAlgorithm;
import rondo.control.Context;
import rondo.control.Controller;

/** Controller type {@code ilc}. */
public final class IlcAlgorithm extends BuiltInAlgorithm<IlcSettings> {
  public IlcAlgorithm() {
    super("ilc", IlcSettings.class);
  }

  @Override
  public Controller<IlcSettings> create(IlcSettings settings, Context context) {
    return new Ilc(settings, new Recipe(settings.recipe(), context));
  }
}
