package rondo.server.runtime.command;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.command.Outcome.Verdict;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;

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
    var before = new HashMap<Tag, String>();
    Map<Tag, CompletableFuture<Outcome>> outcomes;
    synchronized (table.isJudged(values.keySet()) ? table.judging : table) {
      values
          .keySet()
          .forEach(
              tag ->
                  before.put(tag, Double.isNaN(tag.value()) ? "" : tag.spec().show(tag.value())));
      outcomes = applyAllOrNone(caller, values);
    }
    // The server holds what no device does, so that is what it must retain.
    outcomes.replaceAll((tag, applied) -> tag.source() == null ? retained(applied) : applied);
    return afterAll(
        outcomes.values(),
        () -> {
          var entries = new ArrayList<AuditEntry>();
          Outcome answer = Outcome.ACCEPTED;
          for (Map.Entry<Tag, Double> change : values.entrySet()) {
            Tag tag = change.getKey();
            Outcome outcome = requireNonNull(outcomes.get(tag)).join();
            String was = requireNonNull(before.get(tag));
            String asked = tag.spec().show(change.getValue());
            entries.add(entry(caller, "write", tag.path(), was, asked, outcome, outcome.reason()));
            if (answer.isAccepted() && !outcome.equals(Outcome.ACCEPTED)) {
              boolean partly = values.size() > 1 && outcome.verdict() == Verdict.NOT_DELIVERED;
              answer =
                  partly
                      ? Outcome.ofDelivery(
                          tag + ": " + outcome.reason() + "; the other values stand")
                      : outcome;
            }
          }
          return audited(entries, answer);
        });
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

  private Map<Tag, CompletableFuture<Outcome>> applyAllOrNone(
      Caller caller, Map<Tag, Double> values) {
    var outcomes = new HashMap<Tag, CompletableFuture<Outcome>>();
    firstRefusal(values, (tag, value) -> admit(caller, tag, value))
        .or(() -> checkAndApply(values, outcomes))
        .ifPresent(refusal -> values.keySet().forEach(tag -> outcomes.put(tag, refusal.now())));
    return outcomes;
  }

  /** What can be said of one value without the others. */
  private Optional<Outcome> admit(Caller caller, Tag tag, double value) {
    Optional<Role> role = table.roleToWrite(tag);
    if (role.isEmpty()) {
      return Optional.of(new Outcome(Verdict.READ_ONLY, tag.name() + " is read-only"));
    }
    return authorise(caller, role.get())
        .or(() -> misfit(tag.spec(), value).map(Verdict.BAD_VALUE::because));
  }

  private static Optional<Outcome> authorise(Caller caller, Role needed) {
    return caller.role().covers(needed)
        ? Optional.empty()
        : Optional.of(new Outcome(Verdict.DENIED, "needs the role " + needed.label()));
  }

  private static Optional<String> misfit(TagSpec spec, double value) {
    if (!Double.isFinite(value)) {
      return Optional.of("not a finite number");
    }
    if (!spec.range().contains(value)) {
      return Optional.of("outside the range " + spec.range());
    }
    boolean fits = spec.type() == TagSpec.Type.NUMBER || value == Math.rint(value);
    return fits ? Optional.empty() : Optional.of("not a whole number");
  }

  /** Gives the refusal, or else fills in the outcomes. */
  private Optional<Outcome> checkAndApply(
      Map<Tag, Double> values, Map<Tag, CompletableFuture<Outcome>> outcomes) {
    Map<Tag, WriteRule> rules = table.rulesOf(values.keySet());
    Supplier<Optional<Outcome>> commit =
        () -> {
          Optional<Outcome> refusal =
              table
                  .closedBecause()
                  .map(Verdict.WRONG_MODE::because)
                  .or(() -> check(rules, WriteRule::timing, Verdict.WRONG_MODE, values));
          if (refusal.isEmpty()) {
            var done = new HashMap<WriteRule, CompletableFuture<Outcome>>();
            rules.forEach(
                (tag, rule) ->
                    outcomes.put(tag, done.computeIfAbsent(rule, r -> r.effect().apply(values))));
          }
          return refusal;
        };
    Stream<?> ofLoops = rules.values().stream().flatMap(rule -> rule.locks().stream()).distinct();
    Iterator<?> locks = Stream.concat(Stream.of(table), ofLoops).iterator();
    return check(rules, WriteRule::value, Verdict.BAD_VALUE, values)
        .or(() -> holding(locks, commit));
  }

  private static Optional<Outcome> check(
      Map<Tag, WriteRule> rules,
      Function<WriteRule, WriteRule.Check> which,
      Verdict verdict,
      Map<Tag, Double> values) {
    return firstRefusal(
        rules, (tag, rule) -> which.apply(rule).objection(values).map(verdict::because));
  }

  /** Among several tags, the reason says which one it is about. */
  private static <T> Optional<Outcome> firstRefusal(
      Map<Tag, T> changes, BiFunction<Tag, T, Optional<Outcome>> judge) {
    for (Map.Entry<Tag, T> change : changes.entrySet()) {
      Optional<Outcome> refusal = judge.apply(change.getKey(), change.getValue());
      if (refusal.isPresent()) {
        String about = changes.size() == 1 ? "" : change.getKey() + ": ";
        return refusal.map(one -> one.verdict().because(about + one.reason()));
      }
    }
    return Optional.empty();
  }

  /** Only a command holds several loops' locks, and one command at a time, so any order is safe. */
  private static <T> T holding(Iterator<?> locks, Supplier<T> work) {
    if (!locks.hasNext()) {
      return work.get();
    }
    synchronized (locks.next()) {
      return holding(locks, work);
    }
  }

  private CompletableFuture<Outcome> retained(CompletableFuture<Outcome> applied) {
    return applied.thenCompose(outcome -> outcome.isAccepted() ? retainer.retain() : applied);
  }

  /** A later answer comes on a device's or a loop's thread, which must not wait for a log. */
  private static CompletableFuture<Outcome> afterAll(
      Collection<CompletableFuture<Outcome>> outcomes, Supplier<CompletableFuture<Outcome>> next) {
    var all = CompletableFuture.allOf(outcomes.toArray(CompletableFuture[]::new));
    return all.isDone() ? next.get() : all.thenComposeAsync(done -> next.get());
  }

  private CompletableFuture<Outcome> audited(List<AuditEntry> entries, Outcome answer) {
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
