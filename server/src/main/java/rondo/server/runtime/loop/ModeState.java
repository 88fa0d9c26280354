package rondo.server.runtime.loop;

import org.jspecify.annotations.Nullable;
import rondo.server.runtime.tag.Mode;

/**
 * Where a loop stands with its operators: what it passes on across a reload or a restart.
 *
 * @param shed why it is shed, if it is
 * @param trip why it tripped, until that is reset
 * @param failingSafe whether its shed calls for the fail-safe values
 */
public record ModeState(
    Mode requested,
    Mode actual,
    @Nullable String shed,
    @Nullable String trip,
    boolean failingSafe) {

  /** After a restart a loop is Off until it has found its feet, and an old shed writes nothing. */
  public static ModeState atStart(Mode requested, @Nullable String shed, @Nullable String trip) {
    return new ModeState(requested, Mode.OFF, shed, trip, false);
  }
}
