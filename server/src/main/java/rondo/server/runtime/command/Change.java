package rondo.server.runtime.command;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import rondo.server.runtime.command.Outcome.Verdict;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;

/**
 * The values of one command on their way through the checks. What is still standing at the end is
 * applied under its loops' locks, so a step sees all of that or none.
 */
final class Change {
  private final WriteTable table;
  private final boolean allOrNone;
  private final Map<Tag, Double> standing;
  private final Map<Tag, CompletableFuture<Outcome>> outcomes = new HashMap<>();

  Change(WriteTable table, Map<Tag, Double> values, boolean allOrNone) {
    this.table = table;
    this.allOrNone = allOrNone;
    standing = new LinkedHashMap<>(values);
  }

  /** Gives the outcome of every value. */
  Map<Tag, CompletableFuture<Outcome>> apply(Caller caller) {
    check(List.copyOf(standing.keySet()), tag -> admit(caller, tag));
    Map<Tag, WriteRule> rules = table.rulesOf(standing.keySet());
    judgeValues(rules);
    Stream<?> ofLoops = rules.values().stream().flatMap(rule -> rule.locks().stream()).distinct();
    holding(Stream.concat(Stream.of(table), ofLoops).iterator(), () -> commit(rules));
    return outcomes;
  }

  /** What can be said of one value without the others. */
  private Optional<Outcome> admit(Caller caller, Tag tag) {
    Optional<Role> role = table.roleToWrite(tag);
    if (role.isEmpty()) {
      return Optional.of(new Outcome(Verdict.READ_ONLY, tag.name() + " is read-only"));
    }
    double value = requireNonNull(standing.get(tag));
    return Commands.authorise(caller, role.get())
        .or(() -> misfit(tag.spec(), value).map(Verdict.BAD_VALUE::because));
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

  /** Values that cannot stand together are set aside, and then tried one by one as they came. */
  private void judgeValues(Map<Tag, WriteRule> rules) {
    Function<Tag, Optional<Outcome>> objection =
        tag ->
            requireNonNull(rules.get(tag))
                .value()
                .objection(standing)
                .map(Verdict.BAD_VALUE::because);
    if (allOrNone) {
      check(rules.keySet(), objection);
      return;
    }
    var aside = new LinkedHashMap<>(standing);
    List<Tag> doubted;
    do { // a value may have been good only beside one that has now gone
      doubted = standing.keySet().stream().filter(tag -> objection.apply(tag).isPresent()).toList();
      doubted.forEach(standing::remove);
    } while (!doubted.isEmpty());
    standing.keySet().forEach(aside::remove);
    aside.forEach(
        (tag, value) -> {
          standing.put(tag, value);
          check(List.of(tag), objection);
        });
  }

  private void commit(Map<Tag, WriteRule> rules) {
    table
        .closedBecause()
        .ifPresent(why -> refuse(List.copyOf(standing.keySet()), Verdict.WRONG_MODE.because(why)));
    check(
        rules.keySet(),
        tag ->
            requireNonNull(rules.get(tag))
                .timing()
                .objection(standing)
                .map(Verdict.WRONG_MODE::because));
    var done = new HashMap<WriteRule, CompletableFuture<Outcome>>();
    rules.forEach(
        (tag, rule) -> {
          if (standing.containsKey(tag)) {
            outcomes.put(tag, done.computeIfAbsent(rule, r -> r.effect().apply(standing)));
          }
        });
  }

  /** Where one refusal takes other tags with it, the reason says which one it is about. */
  private void check(Collection<Tag> tags, Function<Tag, Optional<Outcome>> judge) {
    for (Tag tag : tags) {
      Outcome refusal = standing.containsKey(tag) ? judge.apply(tag).orElse(null) : null;
      if (refusal != null && allOrNone && standing.size() > 1) {
        refuse(
            List.copyOf(standing.keySet()),
            refusal.verdict().because(tag + ": " + refusal.reason()));
      } else if (refusal != null) {
        refuse(List.of(tag), refusal);
      }
    }
  }

  private void refuse(List<Tag> tags, Outcome refusal) {
    for (Tag tag : tags) {
      standing.remove(tag);
      outcomes.put(tag, refusal.now());
    }
  }

  /** Only a command holds several loops' locks, and one command at a time, so any order is safe. */
  private static void holding(Iterator<?> locks, Runnable work) {
    if (!locks.hasNext()) {
      work.run();
      return;
    }
    synchronized (locks.next()) {
      holding(locks, work);
    }
  }
}
