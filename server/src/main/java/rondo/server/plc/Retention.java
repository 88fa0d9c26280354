package rondo.server.plc;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import rondo.server.command.Outcome;
import rondo.server.loop.Loop;
import rondo.server.store.DataFolder;
import rondo.server.store.Retained;
import rondo.server.store.StateFile;
import rondo.server.store.StoreHealth;
import rondo.server.tag.ChangeQueue;
import rondo.server.tag.Tag;
import rondo.server.time.AgentThread;
import rondo.server.time.Clock;

/**
 * Keeps a PLC's memory on the disk, on a thread of its own. A command waits for it; a loop never
 * does, and control goes on whatever becomes of the file.
 */
public final class Retention implements AutoCloseable {
  private static final long LOOK_NS = 20_000_000;
  private static final long SAVE_NS = 1_000_000_000;
  private static final long PATIENCE_SECONDS = 3;
  private static final Outcome NOT_RETAINED =
      new Outcome(Outcome.Verdict.ACCEPTED, "in force, but not retained: the store has a fault");

  private final Plc plc;
  private final Path path;
  private final Clock realTime;
  private final StoreHealth health;
  private final ChangeQueue<Loop> modeChanges;
  private final AgentThread thread;
  private final AtomicReference<@Nullable CompletableFuture<Boolean>> asked =
      new AtomicReference<>();

  private @Nullable StateFile file;
  private boolean unread;
  private boolean urgent;
  private boolean closed;
  private long dueNs;

  /** Restores what the folder holds, so it must come before the loops start. */
  public Retention(Plc plc, DataFolder folder, Clock realTime) {
    this.plc = plc;
    this.realTime = realTime;
    path = folder.path().resolve(StateFile.NAME);
    health = new StoreHealth("state", plc.table());
    modeChanges = plc.table().observe(1);
    watchModes();
    plc.onReload(this::watchModes);
    thread = new AgentThread("retention", realTime, this::runDue);
    plc.restore(load());
    save();
    plc.retainWith(this::retain);
    thread.start();
  }

  private void watchModes() {
    var tags = new HashMap<Tag, Loop>();
    for (Loop loop : plc.loops()) {
      List.of(loop.tags().mode, loop.tags().actualMode, loop.tags().tripped)
          .forEach(tag -> tags.put(tag, loop));
    }
    modeChanges.watchOnly(tags);
  }

  private List<Retained> load() {
    try (var stored = new StateFile(path)) {
      return stored.load();
    } catch (SQLException | LinkageError e) {
      // What could not be read must not be written over: it may hold months of learning.
      unread = path.toFile().length() > 0;
      health.fail(
          "cannot read %s (%s). The file is kept, and nothing is retained until it is moved away"
              .formatted(path, e.getMessage()));
      return List.of();
    }
  }

  /** Answers once everything as it stands now is on the disk, or cannot be put there. */
  private CompletableFuture<Outcome> retain() {
    var fresh = new CompletableFuture<Boolean>();
    CompletableFuture<Boolean> shared = asked.compareAndExchange(null, fresh);
    thread.wake();
    return (shared == null ? fresh : shared)
        .copy()
        .orTimeout(PATIENCE_SECONDS, TimeUnit.SECONDS)
        .exceptionallyAsync(
            timeout -> {
              health.fail("the disk has not answered for " + PATIENCE_SECONDS + "s");
              return false;
            })
        .thenApply(saved -> saved ? Outcome.ACCEPTED : NOT_RETAINED);
  }

  private long runDue() {
    CompletableFuture<Boolean> answer = asked.getAndSet(null);
    boolean overflowed = modeChanges.drain((loop, change) -> urgent = true) > 0;
    if (answer != null || urgent || overflowed || realTime.nowNs() >= dueNs) {
      urgent = false;
      boolean saved = save();
      dueNs = realTime.nowNs() + SAVE_NS;
      if (answer != null) {
        answer.complete(saved);
      }
    }
    return realTime.nowNs() + LOOK_NS;
  }

  private synchronized boolean save() {
    if (!Files.exists(path)) {
      unread = false;
      drop();
    }
    if (unread || closed) {
      return false;
    }
    try {
      boolean reopened = file == null;
      if (file == null) {
        file = new StateFile(path);
        file.load(); // so that nothing is written into a damaged file
      }
      List<Retained> changes = plc.toRetain(reopened);
      if (!changes.isEmpty()) {
        file.save(changes);
      }
      health.recover();
      return true;
    } catch (SQLException | LinkageError e) {
      health.fail("cannot write %s (%s); trying again".formatted(path, e.getMessage()));
      drop();
      return false;
    }
  }

  private void drop() {
    StateFile open = file;
    file = null;
    try {
      if (open != null) {
        open.close();
      }
    } catch (SQLException e) {
      health.fail("cannot close %s (%s)".formatted(path, e.getMessage()));
    }
  }

  @Override
  public synchronized void close() {
    thread.close();
    modeChanges.close();
    save();
    closed = true;
    drop();
  }
}
