package rondo.server.runtime.plc;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import rondo.config.ConfigException;
import rondo.config.Faults;
import rondo.config.Node;
import rondo.math.Numbers;
import rondo.server.runtime.device.Channel;
import rondo.server.runtime.device.Device;
import rondo.server.runtime.loop.IoMap;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.plc.FieldBuilder.Declared;
import rondo.server.runtime.tag.Tag;

/**
 * One change of configuration. The whole new file is first built apart, and all that could fail is
 * done there. Only then is it built again in place, round the parts that stay.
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
   * Gives the trial the setpoints in force, and its new controllers their tuning and state. It runs
   * their code, so only setpoints and tuning wait for it. Throws {@link ConfigException} to refuse.
   */
  void prepare(RetainMemory memory) {
    var restore = new RetainRestore(memory, trial, false, site.clock().epochMillis());
    restore.setpoints(unchanged);
    keepLiveValues(trial);
    requireAcceptable();
    trial.loops.stream().filter(this::isRebuilt).forEach(restore::controller);
    notes.addAll(restore.notes);
  }

  /** The loops that run now, and will not after this. */
  List<Loop> retiring() {
    return running.loops.stream().filter(this::isRebuilt).toList();
  }

  private boolean isRebuilt(Loop loop) {
    return !unchanged.loops().containsKey(loop.name());
  }

  /** Under the PLC's lock, once it is prepared. Nothing here can refuse. */
  Configuration apply(RetainMemory memory) {
    retiring().forEach(loop -> loop.retire(output -> successorOf(loop, output).isPresent()));
    long epochMillis = site.clock().epochMillis();
    memory.capture(running, epochMillis);
    site.table().removeIf(tag -> !unchanged.keeps(tag));
    var next = new Configuration(trial.root, site, unchanged);
    next.warnings.addAll(trial.warnings);
    next.modelFiles.putAll(trial.modelFiles);
    var restore = new RetainRestore(memory, next, false, epochMillis);
    restore.setpoints(unchanged);
    keepLiveValues(next);
    for (Loop loop : next.loops.stream().filter(this::isRebuilt).toList()) {
      loop.retune(trial.loop(loop.name()).orElseThrow().configured());
      Optional<Loop> old = running.loop(loop.name()).filter(any -> !afterStop);
      old.ifPresentOrElse(
          before ->
              loop.succeed(
                  before,
                  (was, is) ->
                      successorOf(before, was)
                          .filter(one -> one.tag().name().equals(is.name()))
                          .isPresent()),
          () -> restore.modeState(loop));
    }
    replan();
    return next;
  }

  /** A setpoint that a controller has been making is not retained, but it is live all the same. */
  private void keepLiveValues(Configuration next) {
    for (Declared old : running.field.tags()) {
      Tag was = old.tag();
      if (old.channel() == null
          && running.isDriven(old)
          && !unchanged.keeps(was)
          && !Double.isNaN(was.value())) {
        next.field
            .find(was.name())
            .filter(
                now -> now.channel() == null && now.tag().spec().unit().equals(was.spec().unit()))
            .ifPresent(now -> now.tag().set(now.tag().spec().range().clamp(was.value())));
      }
    }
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
      if (isRebuilt(loop)) {
        WriteRules.objectionIfKnown(loop, this::valueInForce)
            .ifPresent(
                why ->
                    faults.add(
                        loop.config().controller().origin(),
                        "refuses the present setpoints: " + why));
      }
    }
    retiring().stream().filter(Loop::holdsOutputs).forEach(old -> requireWithinRanges(old, faults));
    retiring().stream()
        .filter(old -> old.modeState().trip() != null)
        .forEach(old -> requireTripKept(old, faults));
    faults.throwIfAny();
  }

  /** Another loop would take up what a trip holds, and nobody would have reset it. */
  private void requireTripKept(Loop old, Faults faults) {
    for (IoMap.Output output : old.ioMap().outputs()) {
      Declared before = running.field.find(output.tag().name()).orElseThrow();
      for (Loop heir : successorOf(old, output.tag()).isPresent() ? List.<Loop>of() : trial.loops) {
        Stream<Tag> taken =
            Stream.concat(
                heir.ioMap().outputs().stream().map(IoMap.Output::tag),
                heir.ioMap().setpoints().stream());
        if (taken.anyMatch(
            tag -> isSamePlace(before, trial.field.find(tag.name()).orElseThrow()))) {
          faults.add(
              heir.config().controller().origin(),
              "would take "
                  + output.tag().name()
                  + " from loop "
                  + old.name()
                  + ", which is tripped; reset that first");
        }
      }
    }
  }

  /** An output could not get into a narrower range without breaking that or its rate limit. */
  private void requireWithinRanges(Loop old, Faults faults) {
    for (IoMap.Output output : old.ioMap().outputs()) {
      double value = output.actuator().commanded();
      successorOf(old, output.tag())
          .filter(
              now ->
                  now.config().rateLimit() != null
                      && output.tag().spec().range().contains(value)
                      && !now.tag().spec().range().contains(value))
          .ifPresent(
              now ->
                  faults.add(
                      now.node().originOf("range"),
                      "the output is at "
                          + Numbers.brief(value)
                          + "; first bring it within the new range"));
    }
  }

  private double valueInForce(Tag inTrial) {
    Declared stays = unchanged.tags().get(inTrial.name());
    return (stays == null ? inTrial : stays.tag()).value();
  }

  /** The tag by which the loop of this name will still drive the place of this output. */
  private Optional<Declared> successorOf(Loop old, Tag output) {
    Declared before = running.field.find(output.name()).orElseThrow();
    return trial.loop(old.name()).stream()
        .flatMap(loop -> loop.ioMap().outputs().stream())
        .map(now -> trial.field.find(now.tag().name()).orElseThrow())
        .filter(now -> isSamePlace(before, now))
        .findFirst();
  }

  private static boolean isSamePlace(Declared one, Declared other) {
    Channel before = one.channel();
    Channel after = other.channel();
    if (before == null || after == null) {
      return before == null && after == null && one.tag().name().equals(other.tag().name());
    }
    return before.device().driver().identity().equals(after.device().driver().identity())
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
