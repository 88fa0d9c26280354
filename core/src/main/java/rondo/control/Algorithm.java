package rondo.control;

/**
 * One kind of controller, found by {@link ServiceLoader}.
 *
 * @param <S> its settings, a record read by {@link rondo.config.Records}
 */
public interface Algorithm<S extends Record> {
  /** What the controller's {@code type} key calls it. */
  String type();

  Class<S> settingsType();

  /**
   * Whether each step is a fixed few microseconds of arithmetic, which can neither wait nor
   * iterate. Such loops share a thread, so a false claim lets one of them delay the others.
   */
  default boolean isInstant() {
    return false;
  }

  /** Builds a controller and does any design; throws {@link rondo.config.InvalidKey} to refuse. */
  Controller<S> create(S settings, Context context);
}
