package rondo.server.services.alarm;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.tag.ChangeQueue;
import rondo.server.runtime.tag.Quality;
import rondo.server.runtime.tag.Sample;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagTable;

/** Every alarm of the server. Any thread but a loop's or a device's may call it. */
public final class Alarms implements AutoCloseable {
  private static final int QUEUE_CAPACITY = 1 << 14;

  private final TagTable table;
  private final Clock clock;
  private final List<Consumer<Alarm>> listeners = new CopyOnWriteArrayList<>();
  private final Map<String, Condition> conditions = new LinkedHashMap<>();
  private final Set<Condition> shelved = new HashSet<>();
  private Map<Rule, Condition> ruled = Map.of();
  private Map<Tag, List<Rule>> watchers = Map.of();
  private List<Rule> timed = List.of();
  private ChangeQueue<List<Rule>> changes;
  private long lastEvent;

  /** Starts from the alarms that an earlier run retained, and numbers events after its last. */
  public Alarms(TagTable table, Clock clock, Collection<Alarm> saved, long lastSavedEvent) {
    this.table = table;
    this.clock = clock;
    // The time keeps numbers apart even if the last run's final events were never saved.
    lastEvent = Math.max(lastSavedEvent, clock.epochMillis() * 1000);
    for (Alarm alarm : saved) {
      var condition = new Condition(alarm);
      conditions.put(alarm.id(), condition);
      if (alarm.shelved()) {
        shelved.add(condition);
      }
    }
    changes = table.observe(0);
  }

  /** Hears of every event, in order and under this object's lock, so it must not wait. */
  public void listen(Consumer<Alarm> listener) {
    listeners.add(listener);
  }

  /** Takes these rules in place of the last. An alarm keeps its state if it keeps its id. */
  public synchronized void follow(List<Rule> rules) {
    var newWatchers = new HashMap<Tag, List<Rule>>();
    for (Rule rule : rules) {
      rule.watched.forEach(
          tag -> newWatchers.computeIfAbsent(tag, unused -> new ArrayList<>()).add(rule));
    }
    Map<Tag, Sample> present = reopen(newWatchers);
    watchers = newWatchers;
    timed = rules.stream().filter(Rule::isTimed).toList();
    ruled = new LinkedHashMap<>();
    for (Rule rule : rules) {
      Condition condition =
          conditions.computeIfAbsent(
              rule.source + "." + rule.name, unused -> new Condition(rule.source, rule.name));
      condition.limits = rule.limits();
      ruled.put(rule, condition);
      if (condition.alarm().active()) {
        rule.resume(condition.alarm());
      }
    }
    show(present);
    retire();
  }

  /**
   * Swaps the queue and samples its tags in one instant, so that no change is missed or repeated.
   */
  private Map<Tag, Sample> reopen(Map<Tag, List<Rule>> tags) {
    ChangeQueue<List<Rule>> old = changes;
    var present = new HashMap<Tag, Sample>();
    synchronized (table.lock) {
      old.close();
      changes = table.observe(QUEUE_CAPACITY);
      changes.watchOnly(tags);
      tags.keySet().forEach(tag -> present.put(tag, tag.sample()));
    }
    old.drain(this::see);
    return present;
  }

  private void show(Map<Tag, Sample> present) {
    for (Rule rule : ruled.keySet()) {
      for (Tag tag : rule.watched) {
        Sample sample = present.getOrDefault(tag, tag.sample());
        apply(rule, rule.see(sample, clock.nowNs()), clock.epochMillis());
      }
    }
  }

  /** An alarm that lost its rule clears, and is forgotten once nobody needs to see it. */
  private void retire() {
    var retired = new HashSet<>(conditions.values());
    ruled.values().forEach(retired::remove);
    for (Condition condition : retired) {
      long now = clock.epochMillis();
      if (condition.take(Finding.of(false, 4, "No longer configured"), now)) {
        publish(condition, now);
      }
    }
    conditions.values().removeIf(one -> retired.contains(one) && !one.alarm().retained());
  }

  /** Takes in the changes of tags, and the delays and shelves that have run out. */
  public synchronized void update() {
    // Taken first, so that a delay cannot run out on a value that has already come back.
    long nowNs = clock.nowNs();
    long nowMillis = clock.epochMillis();
    if (changes.drain(this::see) > 0) {
      show(reopen(watchers));
    }
    timed.forEach(rule -> apply(rule, rule.at(nowNs), nowMillis));
    for (Condition condition : List.copyOf(shelved)) {
      if (nowMillis >= condition.shelvedUntilMillis) {
        condition.shelvedUntilMillis = 0;
        publish(condition, nowMillis);
      }
    }
  }

  private void see(List<Rule> rules, Sample change) {
    long millis = change.epochMillis();
    long atNs = clock.nowNs() - Math.max(0, clock.epochMillis() - millis) * 1_000_000;
    for (Rule rule : rules) {
      apply(rule, rule.at(atNs), millis); // a delay may have run out before this change
      apply(rule, rule.see(change, atNs), millis);
    }
  }

  private void apply(Rule rule, @Nullable Finding finding, long atMillis) {
    Condition condition = ruled.get(rule);
    if (condition == null) {
      return;
    }
    Quality quality = rule.quality();
    boolean rated = quality != null && condition.rate(quality);
    if ((finding != null && condition.take(finding, atMillis)) || rated) {
      publish(condition, atMillis);
    }
  }

  private void publish(Condition condition, long atMillis) {
    Alarm alarm = condition.stamp(++lastEvent, atMillis);
    if (alarm.shelved()) {
      shelved.add(condition);
    } else {
      shelved.remove(condition);
    }
    listeners.forEach(listener -> listener.accept(alarm));
  }

  /** Applies an operator's change to an alarm that exists, with its event. */
  synchronized void change(String id, Consumer<Condition> change) {
    Condition condition = Objects.requireNonNull(conditions.get(id));
    change.accept(condition);
    publish(condition, clock.epochMillis());
  }

  long nowMillis() {
    return clock.epochMillis();
  }

  public synchronized Optional<Alarm> find(String id) {
    return Optional.ofNullable(conditions.get(id)).map(Condition::alarm);
  }

  /** Every alarm that is configured or retained. */
  public synchronized List<Alarm> all() {
    return conditions.values().stream().map(Condition::alarm).toList();
  }

  /** The alarm list: the most urgent first, and among equals the newest. */
  public List<Alarm> retained() {
    return all().stream()
        .filter(Alarm::retained)
        .sorted(Comparator.comparingInt(Alarm::priority).thenComparingLong(a -> -a.raisedEvent()))
        .toList();
  }

  @Override
  public synchronized void close() {
    changes.close();
  }
}
