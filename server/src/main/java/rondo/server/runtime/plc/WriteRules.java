package rondo.server.runtime.plc;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import rondo.config.Tunable;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.command.Outcome;
import rondo.server.runtime.command.Role;
import rondo.server.runtime.command.WriteRule;
import rondo.server.runtime.loop.IoMap;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.loop.LoopTags;
import rondo.server.runtime.plc.FieldBuilder.Declared;
import rondo.server.runtime.tag.Actuator;
import rondo.server.runtime.tag.Mode;
import rondo.server.runtime.tag.Tag;

/**
 * Who may write each tag, with what, and when. Any tag that is not here is read-only. The order is
 * that in which the changes of one command act, so it can reset a trip, enter Manual and move a
 * valve.
 */
public final class WriteRules {
  final Map<Tag, WriteRule> rules = new LinkedHashMap<>();

  private final Clock clock;
  private final Map<Tag, List<Loop>> followers = new HashMap<>();

  WriteRules(List<Loop> loops, Clock clock) {
    this.clock = clock;
    for (Loop loop : loops) {
      allowAllOf(loop);
      for (Tag setpoint : loop.ioMap().setpoints()) {
        followers.computeIfAbsent(setpoint, unused -> new ArrayList<>()).add(loop);
      }
    }
  }

  private void allowAllOf(Loop loop) {
    LoopTags tags = loop.tags();
    Predicate<Map<Tag, Double>> resets = values -> after(tags.reset, values) != 0;
    Function<Map<Tag, Double>, Optional<Mode>> mode =
        values -> Optional.ofNullable(values.get(tags.mode)).map(Mode::of);

    // An operator resets a trip once its cause is gone, and its sensor is good.
    rules.put(
        tags.reset,
        atOnce(
                Role.OPERATOR,
                loop,
                values -> {
                  if (resets.test(values)) {
                    loop.reset();
                  }
                })
            .when(values -> resets.test(values) ? loop.whyNoReset() : Optional.empty()));

    // An operator requests a mode at any time.
    rules.put(
        tags.mode,
        atOnce(Role.OPERATOR, loop, values -> mode.apply(values).ifPresent(loop::request)));

    // An engineer tunes at any time, to settings that would be valid together in the file.
    WriteRule tuning =
        atOnce(Role.ENGINEER, loop, values -> loop.tune(settingsIn(loop, values)))
            .ifValid(values -> loop.whyNotTuned(settingsIn(loop, values)));
    tags.tuning.values().forEach(tag -> rules.put(tag, tuning));

    // An operator moves an output while its loop is in Manual, and has the plant's permit.
    for (IoMap.Output output : loop.ioMap().outputs()) {
      Tag tag = output.tag();
      rules.put(
          tag,
          new WriteRule(
                  Role.OPERATOR,
                  List.of(loop),
                  values -> loop.writeManually(tag, after(tag, values)))
              .when(
                  values ->
                      loop.whyNoManualWrite(mode.apply(values).orElse(null), resets.test(values))));
    }
  }

  /**
   * An operator writes a setpoint, or a command to a device, at any time. Each controller that
   * follows it must accept it, together with the command's other values.
   */
  void allowFree(Declared declared) {
    Tag tag = declared.tag();
    Actuator actuator = declared.actuator();
    List<Loop> loops = followers.getOrDefault(tag, List.of());
    WriteRule.Check accepted =
        values ->
            loops.stream()
                .flatMap(loop -> loop.objection(bound -> after(bound, values)).stream())
                .findFirst();
    WriteRule.Effect send =
        values -> declared.pending().send(actuator, after(tag, values), clock.nowNs(), () -> true);
    var rule = new WriteRule(Role.OPERATOR, loops, send);
    rules.put(tag, loops.isEmpty() ? rule : rule.ifValid(accepted));
  }

  /** An engineer has the configuration read again at any time. */
  public static WriteRule reload(Tag tag, Supplier<CompletableFuture<Outcome>> reload) {
    return new WriteRule(
        Role.ENGINEER,
        List.of(),
        values -> after(tag, values) == 0 ? Outcome.ACCEPTED.now() : reload.get());
  }

  private static double after(Tag tag, Map<Tag, Double> values) {
    return values.getOrDefault(tag, tag.value());
  }

  private static Map<Tunable, Double> settingsIn(Loop loop, Map<Tag, Double> values) {
    var settings = new HashMap<Tunable, Double>();
    for (Tunable tunable : loop.configured().tunables()) {
      Double value = values.get(loop.tags().tuning.get(tunable.path()));
      if (value != null) {
        settings.put(tunable, value);
      }
    }
    return settings;
  }

  private static WriteRule atOnce(Role role, Loop loop, Consumer<Map<Tag, Double>> change) {
    return new WriteRule(
        role,
        List.of(loop),
        values -> {
          change.accept(values);
          return Outcome.ACCEPTED.now();
        });
  }

  /** Why a loop's controller cannot accept these values of its setpoints, once each has one. */
  static Optional<String> objectionIfKnown(Loop loop, ToDoubleFunction<Tag> values) {
    return loop.ioMap().setpoints().stream().mapToDouble(values).allMatch(Double::isFinite)
        ? loop.objection(values)
        : Optional.empty();
  }
}
