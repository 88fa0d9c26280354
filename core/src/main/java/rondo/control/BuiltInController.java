package rondo.control;

/** A controller that declares its ports as it is built, and reads its settings at each step. */
public abstract class BuiltInController<S extends Record> implements Controller<S> {
  protected final Declaration declaration = new Declaration();
  protected S settings;

  protected BuiltInController(S settings) {
    this.settings = settings;
  }

  @Override
  public final Declaration declaration() {
    return declaration;
  }

  @Override
  public void retune(S newSettings) {
    settings = newSettings;
  }
}
