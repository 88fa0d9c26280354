package rondo.server.services.history;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.command.AuditEntry;
import rondo.server.runtime.tag.TagTable;
import rondo.server.services.alarm.Alarm;
import rondo.server.services.store.StoreFile;
import rondo.server.services.store.StoreHealth;

/** Stores alarm events and audit entries. Any thread may add one, and none waits for the disk. */
public final class EventWriter implements AutoCloseable {
  private static final int CAPACITY = 50_000;
  private static final long PRUNE_EVERY_MILLIS = 600_000;

  private final StoreFile file;

  private final Clock clock;
  private final long keepMillis;
  private final Age age;
  private final StoreHealth health;
  private final Losses losses;
  private final BlockingQueue<Alarm> alarms = new LinkedBlockingQueue<>(CAPACITY);
  private final BlockingQueue<AuditEntry> audit = new LinkedBlockingQueue<>(CAPACITY);
  private final List<Consumer<AuditEntry>> listeners = new CopyOnWriteArrayList<>();

  private long prunedMillis;
  private boolean closed;

  public EventWriter(Events events, TagTable table, Clock clock, Duration keep) {
    file = events.file;

    this.clock = clock;
    keepMillis = keep.toMillis();
    age = new Age(keep, clock);
    health = new StoreHealth("events", table);
    losses = new Losses("events", table, clock);
  }

  public void add(Alarm alarm) {
    count(alarms.offer(alarm));
  }

  public void add(AuditEntry entry) {
    count(audit.offer(entry));
  }

  private void count(boolean kept) {
    if (!kept) {
      losses.add(1);
    }
  }

  /** Words for an alarm, until a minute after an event was last lost; otherwise empty. */
  public String gap() {
    return losses.gap();
  }

  /** Hears of each audit entry once it is stored. It must not wait. */
  public void listen(Consumer<AuditEntry> listener) {
    listeners.add(listener);
  }

  /** Writes what has been added. If that fails, it stays for the next try. */
  public synchronized void flush() {
    List<Alarm> newAlarms = List.copyOf(alarms);
    List<AuditEntry> newEntries = List.copyOf(audit);
    long nowMillis = clock.epochMillis();
    boolean prune = Math.abs(nowMillis - prunedMillis) >= Math.min(PRUNE_EVERY_MILLIS, keepMillis);
    if (closed || (!prune && newAlarms.isEmpty() && newEntries.isEmpty())) {
      return;
    }
    var stored = new ArrayList<AuditEntry>();
    try {
      file.write(
          db -> {
            for (Alarm alarm : newAlarms) {
              Events.insert(db, alarm);
            }
            for (AuditEntry entry : newEntries) {
              stored.add(Events.insert(db, entry));
            }
            if (prune) {
              Events.prune(db, age.cutMillis(db));
            }
          });
    } catch (IOException e) {
      health.fail(String.valueOf(e.getMessage()));
      return;
    }
    health.recover();
    prunedMillis = prune ? nowMillis : prunedMillis;
    newAlarms.forEach(written -> alarms.remove());
    newEntries.forEach(written -> audit.remove());
    listeners.forEach(stored::forEach);
  }

  @Override
  public synchronized void close() {
    flush();
    closed = true;
    file.close();
  }
}
