package rondo.server.runtime.command;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.command.Outcome.Verdict;
import rondo.server.runtime.tag.Tag;

/**
 * The one path by which anything outside changes the server: authorise, validate, apply, retain,
 * audit, answer. Any thread may call it, and none waits here for a device or a disk.
 */
public final class Commands {
  private static final Logger LOG = LoggerFactory.getLogger(Commands.class);

  /** Completes once all that is in force is on the disk, or cannot be put there. */
  public interface Retainer {
    Retainer NONE = Outcome.ACCEPTED::now;

    CompletableFuture<Outcome> retain();
  }

  /** Completes once the entries are on the disk, or cannot be put there. */
  public interface AuditTrail {
    CompletableFuture<?> record(List<AuditEntry> entries);
  }

  private final WriteTable table;
  private final Clock clock;
  private final Retainer retainer;
  private final AuditTrail trail;

  public Commands(WriteTable table, Clock clock, Retainer retainer, AuditTrail trail) {
    this.table = table;
    this.clock = clock;
    this.retainer = retainer;
    this.trail = trail;
  }

  /** For a run that has no data folder: its commands are only logged. */
  public Commands(WriteTable table, Clock clock) {
    this(table, clock, Retainer.NONE, entries -> Outcome.ACCEPTED.now());
  }

  /**
   * Writes these tags as one command, which is accepted whole or not at all. A device can still
   * fail one of its writes, and the answer is then the first such failure.
   */
  public CompletableFuture<Outcome> write(Caller caller, Map<Tag, Double> values) {
    return write(caller, values, true).thenApply(Commands::answer);
  }

  private CompletableFuture<Map<Tag, Outcome>> write(
      Caller caller, Map<Tag, Double> values, boolean allOrNone) {
    var before = new HashMap<Tag, String>();
    Map<Tag, CompletableFuture<Outcome>> outcomes;
    synchronized (table.isJudged(values.keySet()) ? table.judging : table) {
      values
          .keySet()
          .forEach(
              tag ->
                  before.put(tag, Double.isNaN(tag.value()) ? "" : tag.spec().show(tag.value())));
      outcomes = new Change(table, values, allOrNone).apply(caller);
    }
    // The server holds what no device does, so that is what it must retain.
    outcomes.replaceAll((tag, applied) -> tag.source() == null ? retained(applied) : applied);
    return afterAll(
        outcomes.values(),
        () -> {
          var entries = new ArrayList<AuditEntry>();
          var answers = new LinkedHashMap<Tag, Outcome>();
          values.forEach(
              (tag, value) -> {
                Outcome outcome = requireNonNull(outcomes.get(tag)).join();
                String was = requireNonNull(before.get(tag));
                String asked = tag.spec().show(value);
                entries.add(
                    entry(caller, "write", tag.path(), was, asked, outcome, outcome.reason()));
                answers.put(tag, outcome);
              });
          return audited(entries, answers);
        });
  }

  /**
   * Writes these tags as one command, of which as much is accepted as can be. The values are judged
   * together, and those that are accepted reach a step together.
   */
  public CompletableFuture<Map<Tag, Outcome>> writeEach(Caller caller, Map<Tag, Double> values) {
    return write(caller, values, false);
  }

  private static Outcome answer(Map<Tag, Outcome> outcomes) {
    Outcome answer = Outcome.ACCEPTED;
    for (Map.Entry<Tag, Outcome> one : outcomes.entrySet()) {
      Outcome outcome = one.getValue();
      if (answer.isAccepted() && !outcome.equals(Outcome.ACCEPTED)) {
        boolean partly = outcomes.size() > 1 && outcome.verdict() == Verdict.NOT_DELIVERED;
        answer =
            partly
                ? Outcome.ofDelivery(
                    one.getKey() + ": " + outcome.reason() + "; the other values stand")
                : outcome;
      }
    }
    return answer;
  }

  /** Does something that is not a write to a tag. */
  public CompletableFuture<Outcome> perform(Caller caller, Action action) {
    String before = action.state().get();
    Outcome outcome = authorise(caller, action.role()).orElseGet(action.effect());
    String after = action.state().get();
    String note = outcome.isAccepted() ? action.comment() : outcome.reason();
    return audited(
        List.of(entry(caller, action.name(), action.target(), before, after, outcome, note)),
        outcome);
  }

  /** Audits a command that was too malformed to be sent down this path as itself. */
  public CompletableFuture<Outcome> refuse(Caller caller, String name, String target, String why) {
    var refusal = new Outcome(Verdict.BAD_VALUE, why);
    return audited(List.of(entry(caller, name, target, "", "", refusal, why)), refusal);
  }

  static Optional<Outcome> authorise(Caller caller, Role needed) {
    return caller.role().covers(needed)
        ? Optional.empty()
        : Optional.of(new Outcome(Verdict.DENIED, "needs the role " + needed.label()));
  }

  private CompletableFuture<Outcome> retained(CompletableFuture<Outcome> applied) {
    return applied.thenCompose(outcome -> outcome.isAccepted() ? retainer.retain() : applied);
  }

  /** A later answer comes on a device's or a loop's thread, which must not wait for a log. */
  private static <T> CompletableFuture<T> afterAll(
      Collection<CompletableFuture<Outcome>> outcomes, Supplier<CompletableFuture<T>> next) {
    var all = CompletableFuture.allOf(outcomes.toArray(CompletableFuture[]::new));
    return all.isDone() ? next.get() : all.thenComposeAsync(done -> next.get());
  }

  private <T> CompletableFuture<T> audited(List<AuditEntry> entries, T answer) {
    entries.forEach(entry -> LOG.info("{}", entry.describe()));
    return trail.record(entries).thenApply(stored -> answer);
  }

  private AuditEntry entry(
      Caller caller,
      String action,
      String target,
      String before,
      String after,
      Outcome outcome,
      String note) {
    return new AuditEntry(
        0,
        clock.epochMillis(),
        caller.name(),
        caller.origin(),
        action,
        target,
        before,
        after,
        outcome.isAccepted(),
        note);
  }
}
