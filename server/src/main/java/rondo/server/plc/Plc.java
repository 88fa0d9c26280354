package rondo.server.plc;

import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.config.ConfigException;
import rondo.config.Fault;
import rondo.config.Node;
import rondo.server.alarm.Limits;
import rondo.server.command.Commands;
import rondo.server.command.Outcome;
import rondo.server.field.Device;
import rondo.server.loop.Loop;
import rondo.server.security.Caller;
import rondo.server.store.Retained;
import rondo.server.tag.Tag;
import rondo.server.tag.TagTable;
import rondo.server.time.Clock;

/**
 * The soft PLC, checked and wired but at rest: building it opens no socket and starts no thread. It
 * lasts as long as the server. A reload changes what its accessors give.
 */
public final class Plc {
  private static final Logger LOG = LoggerFactory.getLogger(Plc.class);

  /** Lets commands, reloads and retention each see the others whole. No loop or device takes it. */
  private final Object lock = new Object();

  private final Site site;
  private final Commands commands = new Commands();
  private final Memory memory = new Memory();
  private final WarmUp warmUp;
  private final List<Runnable> reloadListeners = new CopyOnWriteArrayList<>();
  private volatile Assembly assembly;
  private volatile Supplier<CompletableFuture<Outcome>> retainer = Outcome.ACCEPTED::now;
  private volatile BooleanSupplier alive = () -> true;
  private boolean stopped;

  private Plc(Node root, Site site) {
    this.site = site;
    warmUp = new WarmUp(site.stopwatch());
    assembly = new Assembly(root, site, Kept.NOTHING);
    activate();
  }

  /**
   * Builds what {@code server.yaml} describes.
   *
   * @param stopwatch real time, for timing steps
   * @throws ConfigException with every fault found
   */
  public static Plc build(Node root, Path directory, Clock clock, Clock stopwatch) {
    return new Plc(root, new Site(directory, new TagTable(clock), clock, stopwatch));
  }

  private void activate() {
    assembly.cascades.link();
    assembly.handlers.targets.forEach(
        (tag, target) -> commands.allow(tag, target.role(), value -> apply(tag, value)));
  }

  public ServerConfig config() {
    return assembly.config;
  }

  public Clock clock() {
    return site.clock();
  }

  public TagTable table() {
    return site.table();
  }

  public Commands commands() {
    return commands;
  }

  public List<Device> devices() {
    return assembly.field.devices();
  }

  /** Each outer loop before its inner ones. */
  public List<Loop> loops() {
    return assembly.loops;
  }

  /** The {@code alarms} key of each tag that has one, in the file's order. */
  public Map<Tag, Limits> alarms() {
    return Collections.unmodifiableMap(assembly.alarms);
  }

  public List<Fault> warnings() {
    return List.copyOf(assembly.warnings);
  }

  /** Warms up the controllers now, so that no loop has to wait for that once it is scheduled. */
  public void warmUp() {
    warmUp.await(assembly);
  }

  CompletableFuture<Boolean> warmUp(Loop loop) {
    return warmUp.of(loop, assembly);
  }

  /** A command for each value, in order. A setpoint is judged with the others' new values. */
  public Map<Tag, CompletableFuture<Outcome>> writeTogether(
      Caller caller, Map<Tag, Double> values) {
    var outcomes = new LinkedHashMap<Tag, CompletableFuture<Outcome>>();
    synchronized (lock) {
      assembly.handlers.together = values;
      try {
        values.forEach((tag, value) -> outcomes.put(tag, commands.write(caller, tag, value)));
      } finally {
        assembly.handlers.together = Map.of();
      }
    }
    return outcomes;
  }

  /** Applies a command, and answers once what it changed is retained. */
  private CompletableFuture<Outcome> apply(Tag tag, double value) {
    CompletableFuture<Outcome> applied;
    synchronized (lock) {
      Handlers.Target target = assembly.handlers.targets.get(tag);
      applied =
          stopped || target == null
              ? new Outcome(
                      Outcome.Verdict.WRONG_MODE,
                      stopped
                          ? "the server is stopping"
                          : "a reload has just changed " + tag.name())
                  .now()
              : target.handler().apply(value);
    }
    return tag.source() != null // the device holds the value
        ? applied
        : applied.thenCompose(outcome -> outcome.isAccepted() ? retainer.get() : outcome.now());
  }

  /** Hears of each reload once it is in force, on its thread, before its command is answered. */
  public void onReload(Runnable listener) {
    reloadListeners.add(listener);
  }

  /**
   * Puts another configuration in force, and says what that did. Loops that it does not touch run
   * on.
   *
   * @throws ConfigException with every fault found, and nothing changed
   */
  public synchronized String reload(Node root) {
    Assembly old = assembly;
    var reload = new Reload(old, root, site);
    if (warmUp.hasBegun()) {
      warmUp.await(reload.trial); // while the old controllers are still in control
    }
    synchronized (lock) {
      if (stopped) {
        throw new ConfigException(root.origin(), "the server is stopping");
      }
      assembly = reload.apply(memory);
      activate();
      old.handlers.targets.keySet().stream()
          .filter(tag -> !assembly.handlers.targets.containsKey(tag))
          .forEach(commands::forbid);
    }
    CompletableFuture<Void> closed = reload.closeDevices(assembly);
    for (Runnable listener : reloadListeners) {
      try {
        listener.run();
      } catch (RuntimeException e) {
        LOG.error("a part of the server could not follow the reload", e);
      }
    }
    closed.join();
    reload.notes.forEach(note -> LOG.info("{}", note));
    return reload.summary();
  }

  /** Goes on from what an earlier server retained. Only before any loop runs. */
  void restore(List<Retained> stored) {
    List<String> notes;
    synchronized (lock) {
      memory.load(stored);
      notes = new Recall(memory, assembly, true, clock().epochMillis()).allBut(Kept.NOTHING);
    }
    notes.forEach(note -> LOG.info("{}", note));
  }

  /**
   * False if the scheduler itself has stalled, which only a restart mends. A silent device or a
   * shed loop leaves it true.
   */
  public boolean isAlive() {
    return alive.getAsBoolean();
  }

  void aliveWhile(BooleanSupplier condition) {
    alive = condition;
  }

  /** From now on, an accepted command is answered with what this gives. */
  void retainWith(Supplier<CompletableFuture<Outcome>> newRetainer) {
    retainer = newRetainer;
  }

  /** What there is to retain: what has changed since the last call, or else everything. */
  List<Retained> toRetain(boolean everything) {
    synchronized (lock) {
      assembly.loops.forEach(Loop::keepState);
      memory.capture(assembly, clock().epochMillis());
      return memory.take(everything);
    }
  }

  /**
   * Takes every loop out of control, and sends what {@code on_shed} calls for. Gives what did not
   * arrive.
   */
  public List<Tag> stop() {
    synchronized (lock) {
      stopped = true;
      loops().forEach(Loop::stop);
    }
    devices().stream().map(Device::closeSoon).toList().forEach(CompletableFuture::join);
    return loops().stream().flatMap(loop -> loop.unconfirmedFailSafes().stream()).toList();
  }
}
