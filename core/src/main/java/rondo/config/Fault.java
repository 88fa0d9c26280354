package rondo.config;

/** One mistake in the configuration. The message says what is wrong and how to mend it. */
public record Fault(Origin origin, String message) {
  @Override
  public String toString() {
    return (origin + ": " + message).replaceAll("\\p{Cntrl}", " ");
  }
}
