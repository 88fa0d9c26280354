package rondo.control.twodof;

import rondo.control.BuiltInAlgorithm;
import rondo.control.Context;
import rondo.control.Controller;

/** Controller type {@code wu}. */
public final class WuAlgorithm extends BuiltInAlgorithm<Wu.Settings> {
  public WuAlgorithm() {
    super("wu", Wu.Settings.class);
  }

  @Override
  public Controller<Wu.Settings> create(Wu.Settings settings, Context context) {
    return new Wu(settings, context);
  }
}
