package rondo.server.runtime.plc;

import org.jspecify.annotations.Nullable;
import rondo.control.SavedState;

/**
 * One thing that outlives the server.
 *
 * @param name the path of its tag, or of its loop's state
 * @param configured what the file gave it then, by which a later edit is known
 * @param text what it belongs to, such as a unit or a controller's type; or a reason
 * @param epochMillis when a state was saved; 0 for a value, which does not age
 */
public record Retained(
    String name,
    double value,
    double configured,
    String text,
    @Nullable SavedState state,
    long epochMillis) {

  static Retained value(String name, double value, double configured, String text) {
    return new Retained(name, value, configured, text, null, 0);
  }

  public static Retained state(String name, String type, SavedState state, long epochMillis) {
    return new Retained(name, 0, 0, type, state, epochMillis);
  }

  Retained renamed(String newName) {
    return new Retained(newName, value, configured, text, state, epochMillis);
  }
}
