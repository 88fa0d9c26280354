package rondo.server.runtime.plc;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import rondo.config.ConfigException;
import rondo.config.Faults;
import rondo.config.Node;
import rondo.server.runtime.device.Channel;
import rondo.server.runtime.device.Device;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.plc.FieldBuilder.Declared;
import rondo.server.runtime.tag.Tag;

/**
 * One change of configuration. The whole new file is first built apart, so that a bad one changes
 * nothing; only then is it built again in place, round the parts that stay.
 */
final class OnlineChange {
  private static final String[] ONLINE = {"devices", "tags", "loops"};

  private final Site site;
  private final Configuration running;
  final Configuration trial;
  final boolean afterStop;
  private final Unchanged unchanged;
  final List<String> notes = new ArrayList<>();

  /**
   * Makes the trial, which may take long. Throws {@link ConfigException} to refuse.
   *
   * @param afterStop whether control has stopped, so that no device or loop can stay
   */
  OnlineChange(Configuration running, Node root, Site site, boolean afterStop) {
    this.afterStop = afterStop;
    this.site = site;
    this.running = running;
    trial = new Configuration(root, site.apart(), Unchanged.NOTHING);
    unchanged =
        afterStop
            ? new Unchanged(Map.of(), Map.of(), Map.of(), trial.controllers)
            : Unchanged.between(running, trial);
  }

  /**
   * Under the PLC's lock. Throws {@link ConfigException} with nothing changed, or gives the new.
   */
  Configuration apply(RetainMemory memory) {
    requireAcceptable();
    for (Loop loop : running.loops) {
      if (!unchanged.loops().containsKey(loop.name())) {
        loop.retire(output -> isTakenOver(loop, output));
      }
    }
    long epochMillis = site.clock().epochMillis();
    memory.capture(running, epochMillis);
    site.table().removeIf(tag -> !unchanged.keeps(tag));
    var next = new Configuration(trial.root, site, unchanged);
    next.warnings.addAll(trial.warnings);
    next.modelFiles.putAll(trial.modelFiles);
    notes.addAll(new RetainRestore(memory, next, false, epochMillis).allBut(unchanged));
    for (Loop loop : next.loops) {
      running
          .loop(loop.name())
          .filter(old -> !afterStop && !old.equals(loop))
          .ifPresent(loop::succeed);
    }
    replan();
    return next;
  }

  private void requireAcceptable() {
    var faults = new Faults();
    var keys = new LinkedHashSet<>(running.root.without(ONLINE).asMap().keySet());
    keys.addAll(trial.root.without(ONLINE).asMap().keySet());
    for (String key : keys) {
      if (!Unchanged.same(running.root.get(key), trial.root.get(key))) {
        faults.add(
            trial.root.originOf(key), "changes only at a restart; undo the edit, or restart");
      }
    }
    for (Loop loop : trial.loops) {
      if (!unchanged.loops().containsKey(loop.name())) {
        WriteRules.objectionIfKnown(loop, this::valueInForce)
            .ifPresent(
                why ->
                    faults.add(
                        loop.config().controller().origin(),
                        "refuses the present setpoints: " + why));
      }
    }
    faults.throwIfAny();
  }

  private double valueInForce(Tag inTrial) {
    Declared stays = unchanged.tags().get(inTrial.name());
    return (stays == null ? inTrial : stays.tag()).value();
  }

  /** Whether the loop of this name will still drive the place that this output is written to. */
  private boolean isTakenOver(Loop old, Tag output) {
    Declared before = running.field.find(output.name()).orElseThrow();
    return trial.loop(old.name()).stream()
        .flatMap(loop -> loop.ioMap().outputs().stream())
        .anyMatch(drive -> isSamePlace(before, trial.field.find(drive.tag().name()).orElseThrow()));
  }

  private static boolean isSamePlace(Declared one, Declared other) {
    Channel before = one.channel();
    Channel after = other.channel();
    if (before == null || after == null) {
      return before == null && after == null && one.tag().name().equals(other.tag().name());
    }
    return before.device().driver().endpoint().equals(after.device().driver().endpoint())
        && before.point().overlaps(after.point());
  }

  /** A device that stays may have lost or gained tags, or have one that is now a trigger. */
  private void replan() {
    for (Declared declared : running.field.tags()) {
      Channel channel = declared.channel();
      if (channel != null && !unchanged.keeps(declared.tag())) {
        channel.device().remove(channel);
      }
    }
    unchanged.devices().values().forEach(Device::replan);
  }

  /**
   * Sends what waits for each device that does not stay, and hangs up. That may take a timeout, for
   * which only a new device of the same name or address waits.
   */
  CompletableFuture<Void> closeDevices(Configuration next) {
    var closing = new ArrayList<CompletableFuture<Void>>();
    for (Device old : running.field.devices()) {
      if (!unchanged.devices().containsKey(old.name())) {
        CompletableFuture<Void> closed = old.closeSoon();
        closing.add(closed);
        next.field.devices().stream()
            .filter(
                device -> !unchanged.devices().containsKey(device.name()) && replaces(device, old))
            .forEach(device -> device.startAfter(closed));
      }
    }
    return CompletableFuture.allOf(closing.toArray(CompletableFuture[]::new));
  }

  private static boolean replaces(Device device, Device old) {
    return device.name().equals(old.name())
        || device.driver().endpoint().equals(old.driver().endpoint());
  }

  /** What it did, in a line. */
  String summary() {
    int started = trial.loops.size() - unchanged.loops().size();
    long removed = running.loops.stream().filter(loop -> trial.loop(loop.name()).isEmpty()).count();
    return "loops untouched: %s, new or changed: %s, removed: %s"
        .formatted(unchanged.loops().size(), started, removed);
  }
}
