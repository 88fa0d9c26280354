package rondo.server.runtime.plc;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.config.ConfigException;
import rondo.config.Fault;
import rondo.config.Node;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.command.WriteTable;
import rondo.server.runtime.device.Device;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.loop.Sandbox;
import rondo.server.runtime.tag.Limits;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagTable;

/**
 * The soft PLC, checked and wired but at rest: building it opens no socket and starts no thread. It
 * lasts as long as the server. A reload changes what its accessors give.
 */
public final class Plc {
  private static final Logger LOG = LoggerFactory.getLogger(Plc.class);

  /** A design may take long, but a controller that never returns must not end all reloads. */
  private static final Duration BUILD_PATIENCE = Duration.ofMinutes(2);

  private final WriteTable writeTable = new WriteTable();
  private final Site site;
  private final RetainMemory memory = new RetainMemory();
  private final WarmUp warmUp;
  private volatile Configuration configuration;

  /** The loops that the last reload ended. */
  private volatile List<Loop> retired = List.of();

  /** Why what was retained cannot be trusted, while any loop waits for an operator to look. */
  private @Nullable String doubt;

  /**
   * Builds what {@code server.yaml} describes.
   *
   * @param stopwatch real time, for timing steps
   * @throws ConfigException with every fault found
   */
  public Plc(Node root, Path directory, Clock clock, Clock stopwatch) {
    site = new Site(directory, new TagTable(clock), clock, stopwatch);
    warmUp = new WarmUp(stopwatch);
    configuration = new Configuration(root, site, Unchanged.NOTHING);
    activate();
  }

  private void activate() {
    configuration.cascades.link();
    configuration.writeRules.rules.forEach(writeTable::allow);
  }

  public ServerConfig config() {
    return configuration.config;
  }

  public Clock clock() {
    return site.clock();
  }

  public TagTable table() {
    return site.table();
  }

  public WriteTable writeTable() {
    return writeTable;
  }

  public List<Device> devices() {
    return configuration.field.devices();
  }

  /** Each outer loop before its inner ones. */
  public List<Loop> loops() {
    return configuration.loops;
  }

  /** The {@code alarms} key of each tag that has one, in the file's order. */
  public Map<Tag, Limits> alarms() {
    return Collections.unmodifiableMap(configuration.alarms);
  }

  public List<Fault> warnings() {
    return List.copyOf(configuration.warnings);
  }

  /** Warms up the controllers now, so that no loop has to wait for that once it is scheduled. */
  public void warmUp() {
    warmUp.await(configuration);
  }

  public CompletableFuture<Boolean> warmUp(Loop loop) {
    return warmUp.of(loop, configuration);
  }

  /** Has every loop look at its inputs, inner ones first: an outer loop's mode follows theirs. */
  public void supervise() {
    List<Loop> loops = loops();
    for (int i = loops.size() - 1; i >= 0; i--) {
      loops.get(i).supervise();
    }
  }

  /**
   * Puts another configuration in force, and says what that did. Loops that it does not touch run
   * on. One thread at a time may call this or {@link #restart}.
   *
   * @param follow called once it is in force, before the devices that are gone have hung up
   * @throws ConfigException with every fault found, and nothing changed
   */
  public String reload(Node root, Runnable follow) {
    return change(root, /* afterStop= */ false, follow);
  }

  /** After {@link #stop}, builds every device and loop anew, as a restart of the server would. */
  public void restart(Runnable follow) {
    change(configuration.root, /* afterStop= */ true, follow);
  }

  private String change(Node root, boolean afterStop, Runnable follow) {
    Configuration old = configuration;
    OnlineChange change =
        new Sandbox().call(() -> new OnlineChange(old, root, site, afterStop), BUILD_PATIENCE);
    if (warmUp.hasBegun()) {
      warmUp.await(change.trial); // while the old controllers are still in control
    }
    synchronized (writeTable.judging) {
      change.retiring().forEach(Loop::copyState);
      capture();
      change.prepare(memory);
      commit(change);
    }
    CompletableFuture<Void> closed = change.closeDevices(configuration);
    follow.run();
    closed.join();
    change.notes.forEach(note -> LOG.info("{}", note));
    return change.summary();
  }

  private void commit(OnlineChange change) {
    synchronized (writeTable) {
      Configuration old = configuration;
      if (isStopped() && !change.afterStop) {
        throw new ConfigException(old.root.origin(), writeTable.closedBecause().orElseThrow());
      }
      Optional<String> open = doubt();
      configuration = change.apply(memory);
      retired = change.retiring();
      for (Loop loop : loops()) {
        if (change.afterStop || old.loop(loop.name()).isEmpty()) {
          open.ifPresent(loop::distrust);
        }
      }
      activate();
      old.writeRules.rules.keySet().stream()
          .filter(tag -> !configuration.writeRules.rules.containsKey(tag))
          .forEach(writeTable::forbid);
      writeTable.close(null);
    }
  }

  /** The outputs that the last reload let go of, and whose fail-safe value has not arrived. */
  public List<Tag> abandoned() {
    return retired.stream().flatMap(loop -> loop.abandoned().stream()).toList();
  }

  /** Goes on from what an earlier server retained. Only before any loop runs. */
  public void restore(List<Retained> stored) {
    memory.load(stored);
    var restore = new RetainRestore(memory, configuration, true, clock().epochMillis());
    restore.all();
    restore.notes.forEach(note -> LOG.info("{}", note));
  }

  /** Keeps every loop out of Auto for this reason, until an operator requests its mode. */
  public void distrust(String why) {
    synchronized (writeTable) {
      doubt = why;
      loops().forEach(loop -> loop.distrust(why));
    }
  }

  /** That reason, while any loop still waits for an operator. */
  public Optional<String> doubt() {
    synchronized (writeTable) {
      doubt = doubt != null && loops().stream().anyMatch(Loop::isInDoubt) ? doubt : null;
      return Optional.ofNullable(doubt);
    }
  }

  /** What there is to retain: what has changed since the last call, or else everything. */
  public List<Retained> toRetain(boolean everything) {
    loops().forEach(Loop::keepState);
    capture();
    return memory.take(everything);
  }

  private void capture() {
    synchronized (writeTable) {
      memory.capture(configuration, clock().epochMillis());
    }
  }

  /**
   * Takes every loop out of control, and sends what {@code on_shed} calls for. Gives what did not
   * arrive.
   */
  public List<Tag> stop(String why) {
    synchronized (writeTable) {
      writeTable.close(why);
      loops().forEach(loop -> loop.stop(why));
    }
    devices().stream().map(Device::closeSoon).toList().forEach(CompletableFuture::join);
    loops().forEach(Loop::copyState);
    return loops().stream().flatMap(loop -> loop.unconfirmedFailSafes().stream()).toList();
  }

  public boolean isStopped() {
    return writeTable.closedBecause().isPresent();
  }
}
