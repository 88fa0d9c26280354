package rondo.config;

/**
 * Where a piece of configuration was written.
 *
 * @param source a file name, or a command-line option
 * @param line from 1; 0 if the source has no lines
 * @param column from 1; 0 if unknown
 * @param key the dotted path of the key, or empty
 */
public record Origin(String source, int line, int column, String key) {
  public static Origin of(String source) {
    return new Origin(source, 0, 0, "");
  }

  /** The same place, for a key below this one. */
  public Origin child(String name) {
    return new Origin(source, line, column, key.isEmpty() ? name : key + "." + name);
  }

  @Override
  public String toString() {
    return source + (line > 0 ? ":" + line : "") + (key.isEmpty() ? "" : ": " + key);
  }
}
