package rondo.control.twodof;

import java.util.function.Function;
import rondo.control.Algorithm;
import rondo.control.Context;
import rondo.control.Controller;

/** Controller type {@code two-dof}. */
public final class TwoDofAlgorithm implements Algorithm<TwoDofSettings> {
  @Override
  public String type() {
    return "two-dof";
  }

  @Override
  public Class<TwoDofSettings> settingsType() {
    return TwoDofSettings.class;
  }

  @Override
  public Controller<TwoDofSettings> create(TwoDofSettings settings, Context context) {
    return new TwoDof<>(settings, Function.identity(), context);
  }
}
