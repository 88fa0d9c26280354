package rondo.control.twodof;

import rondo.control.Algorithm;
import rondo.control.Context;
import rondo.control.Controller;

/** Controller type {@code wu}. */
public final class WuAlgorithm implements Algorithm<Wu.Settings> {
  @Override
  public String type() {
    return "wu";
  }

  @Override
  public Class<Wu.Settings> settingsType() {
    return Wu.Settings.class;
  }

  @Override
  public Controller<Wu.Settings> create(Wu.Settings settings, Context context) {
    return new Wu(settings, context);
  }
}
