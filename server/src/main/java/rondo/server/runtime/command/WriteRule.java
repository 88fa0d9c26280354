package rondo.server.runtime.command;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import rondo.server.runtime.tag.Tag;

/**
 * Who may write a tag, with what and when, and what the write does. Each part is given all the
 * values of the command, so several tags may share a rule, which then acts once for them all.
 *
 * @param locks held from {@code timing} to the end of the command, so no step sees a part of it
 * @param value judges the values. It may ask a controller, so {@code locks} are not yet held.
 * @param timing judges whether the moment is right
 */
public record WriteRule(Role role, List<?> locks, Check value, Check timing, Effect effect) {
  private static final Check NONE = values -> Optional.empty();

  /** Any value in the tag's range, at any time. */
  public WriteRule(Role role, List<?> locks, Effect effect) {
    this(role, locks, NONE, NONE, effect);
  }

  public WriteRule ifValid(Check check) {
    return new WriteRule(role, locks, check, timing, effect);
  }

  boolean isJudged() {
    return !value.equals(NONE);
  }

  public WriteRule when(Check check) {
    return new WriteRule(role, locks, value, check, effect);
  }

  /** Says why not, and changes nothing. */
  public interface Check {
    Optional<String> objection(Map<Tag, Double> values);
  }

  /** Never blocks: the outcome of a write to a device comes when the device answers. */
  public interface Effect {
    CompletableFuture<Outcome> apply(Map<Tag, Double> values);
  }
}
