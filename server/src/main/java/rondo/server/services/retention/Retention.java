package rondo.server.services.retention;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import rondo.config.Durations;
import rondo.server.platform.time.AgentThread;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.command.Commands;
import rondo.server.runtime.command.Outcome;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.plc.Part;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.plc.Retained;
import rondo.server.runtime.tag.ChangeQueue;
import rondo.server.runtime.tag.Tag;
import rondo.server.services.store.DataFolder;
import rondo.server.services.store.Flusher;
import rondo.server.services.store.StoreHealth;

/**
 * Keeps a PLC's memory on the disk, on a thread of its own. A command waits for it; a loop never
 * does, and control goes on whatever becomes of the file. But after a start with anything less than
 * all that was retained, no loop goes to Auto by itself: a trip may be among what is lost.
 */
public final class Retention implements Part, Commands.Retainer {
  private static final long LOOK_NS = 20_000_000;
  private static final Duration EVERY = Duration.ofSeconds(1);
  private static final Duration PATIENCE = Duration.ofSeconds(3);
  private static final Outcome NOT_RETAINED =
      new Outcome(Outcome.Verdict.ACCEPTED, "in force, but not retained: the store has a fault");

  private final Plc plc;
  private final Path path;

  private final StoreHealth health;
  private final ChangeQueue<Loop> modeChanges;
  private final Flusher flusher;
  private final AgentThread watcher;

  private final StateFile file;
  private final Witness witness;

  /** Whether the file holds all that was last taken from the PLC. */
  private volatile boolean inStep;

  /** Why the file is left alone, if it is. */
  private @Nullable String unread;

  private boolean closed;

  /** Restores what the folder holds, so it must come before the loops start. */
  public Retention(Plc plc, DataFolder folder, Clock realTime) {
    this.plc = plc;

    path = folder.path().resolve(StateFile.NAME);
    file = new StateFile(path);
    witness = new Witness(folder.path());
    health = new StoreHealth("state", plc.table());
    modeChanges = plc.table().observe(1);
    follow();
    boolean emptied = Files.exists(path) && path.toFile().length() == 0;
    List<Retained> stored = load();
    plc.restore(stored);
    Optional<String> lost =
        emptied ? Optional.of(StateFile.NAME + " is empty") : witness.objection(stored.isEmpty());
    (unread != null ? Optional.of(StateFile.NAME + " cannot be read") : lost)
        .ifPresent(this::distrust);
    save();
    if (!inStep && plc.doubt().isEmpty()) {
      distrust(StateFile.NAME + " cannot be written");
    }
    flusher = new Flusher("retention", realTime, EVERY, this::save);
    // A shed or a trip is saved at once.
    watcher =
        AgentThread.every(
            "modes", realTime, LOOK_NS, () -> modeChanges.drain((loop, change) -> flusher.wake()));
  }

  @Override
  public void follow() {
    var tags = new HashMap<Tag, Loop>();
    for (Loop loop : plc.loops()) {
      List.of(
              loop.tags().mode,
              loop.tags().actualMode,
              loop.tags().tripped,
              loop.tags().failSafeOwed)
          .forEach(tag -> tags.put(tag, loop));
    }
    modeChanges.watchOnly(tags);
  }

  private void distrust(String why) {
    plc.distrust(
        "retained values and trips may be lost, as " + why + "; check them, then request a mode");
    witness.show(false); // before a new file could pass for the old one
  }

  private List<Retained> load() {
    try {
      return file.load();
    } catch (IOException | LinkageError e) {
      // What could not be read must not be written over: it may hold months of learning.
      unread =
          path.toFile().length() == 0
              ? null
              : "cannot read %s. The file is kept, and nothing is retained until it is moved away, or the server restarts"
                  .formatted(e.getMessage());
      return List.of();
    }
  }

  @Override
  public CompletableFuture<Outcome> retain() {
    return flusher.flushed(PATIENCE).thenApply(this::verdict);
  }

  private Outcome verdict(boolean inTime) {
    if (!inTime) {
      health.fail("the disk has not answered for " + Durations.format(PATIENCE));
    }
    return inTime && inStep ? Outcome.ACCEPTED : NOT_RETAINED;
  }

  private synchronized void save() {
    if (closed) {
      return;
    }
    if (!Files.exists(path)) {
      unread = null;
      inStep = false;
      file.close();
    }
    Optional<String> fault = (unread != null ? Optional.of(unread) : write()).or(plc::doubt);
    witness.show(fault.isEmpty());
    fault.ifPresentOrElse(health::fail, health::recover);
  }

  private Optional<String> write() {
    try {
      if (!inStep) {
        var unused = file.load(); // so that nothing is written into a damaged file
      }
      List<Retained> changes = plc.toRetain(!inStep);
      if (!inStep || !changes.isEmpty()) {
        file.save(changes);
      }
      inStep = true;
      return Optional.empty();
    } catch (IOException | LinkageError e) {
      inStep = false;
      return Optional.of("cannot write " + e.getMessage() + "; trying again");
    }
  }

  @Override
  public synchronized void close() {
    watcher.close();
    flusher.close();
    modeChanges.close();
    save();
    closed = true;
    inStep = false;
    file.close();
  }
}
