package rondo.control;

/** An algorithm whose name and settings are given once. */
public abstract class BuiltInAlgorithm<S extends Record> implements Algorithm<S> {
  private final String type;
  private final Class<S> settingsType;

  protected BuiltInAlgorithm(String type, Class<S> settingsType) {
    this.type = type;
    this.settingsType = settingsType;
  }

  @Override
  public final String type() {
    return type;
  }

  @Override
  public final Class<S> settingsType() {
    return settingsType;
  }
}
