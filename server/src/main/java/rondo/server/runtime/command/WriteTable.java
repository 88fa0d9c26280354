package rondo.server.runtime.command;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import rondo.server.runtime.tag.Tag;

/**
 * The rule of each tag that can be written. Its monitor is the PLC's lock, by which commands,
 * reloads and retention each see the others whole. No loop or device takes it.
 */
public final class WriteTable {
  private record Row(long place, WriteRule rule) {}

  private final Map<Tag, Row> rows = new ConcurrentHashMap<>();

  /**
   * Held, outside the monitor, through anything that asks a controller about its setpoints or
   * settings. So those are judged one at a time, and a mode or an output never waits for that.
   */
  public final Object judging = new Object();

  private long added;
  private volatile @Nullable String closedBecause;

  /** Makes a tag writable. Within a command, rules act in the order in which they were added. */
  public synchronized void allow(Tag tag, WriteRule rule) {
    rows.put(tag, new Row(added++, rule));
  }

  /** Makes a tag read-only again. */
  public synchronized void forbid(Tag tag) {
    rows.remove(tag);
  }

  /** The role that may write a tag; empty if it is read-only. */
  public Optional<Role> roleToWrite(Tag tag) {
    return Optional.ofNullable(rows.get(tag)).map(row -> row.rule.role());
  }

  /** Refuses every write for this reason, or with null, takes writes again. */
  public synchronized void close(@Nullable String why) {
    closedBecause = why;
  }

  public Optional<String> closedBecause() {
    return Optional.ofNullable(closedBecause);
  }

  /** Whether a write to any of these tags asks a controller. */
  boolean isJudged(Set<Tag> tags) {
    return tags.stream().map(rows::get).anyMatch(row -> row != null && row.rule.isJudged());
  }

  /** The rules of these writable tags, in the order in which they act. */
  Map<Tag, WriteRule> rulesOf(Set<Tag> tags) {
    var rules = new LinkedHashMap<Tag, WriteRule>();
    tags.stream()
        .sorted(Comparator.comparingLong(tag -> requireNonNull(rows.get(tag)).place))
        .forEach(tag -> rules.put(tag, requireNonNull(rows.get(tag)).rule));
    return rules;
  }
}
