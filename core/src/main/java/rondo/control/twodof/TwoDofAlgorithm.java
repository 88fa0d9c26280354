package rondo.control.twodof;

import java.util.function.Function;
import rondo.control.BuiltInAlgorithm;
import rondo.control.Context;
import rondo.control.Controller;

/** Controller type {@code two-dof}. */
public final class TwoDofAlgorithm extends BuiltInAlgorithm<TwoDofSettings> {
  public TwoDofAlgorithm() {
    super("two-dof", TwoDofSettings.class);
  }

  @Override
  public Controller<TwoDofSettings> create(TwoDofSettings settings, Context context) {
    return new TwoDof<>(settings, Function.identity(), context);
  }
}
