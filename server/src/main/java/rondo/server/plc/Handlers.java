package rondo.server.plc;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import rondo.config.Tunable;
import rondo.server.command.Handler;
import rondo.server.command.Outcome;
import rondo.server.loop.Loop;
import rondo.server.loop.Wiring;
import rondo.server.plc.FieldBuilder.Declared;
import rondo.server.security.Role;
import rondo.server.tag.Actuator;
import rondo.server.tag.Mode;
import rondo.server.tag.Tag;
import rondo.server.time.Clock;

/**
 * Says which tags can be written, by whom, and what a write does. Writes come one at a time, so two
 * setpoints cannot each pass against the other's old value.
 */
final class Handlers {
  record Target(Role role, Handler handler) {}

  final Map<Tag, Target> targets = new HashMap<>();

  /** The values of one change to several tags, while it is applied. */
  Map<Tag, Double> together = Map.of();

  private final Clock clock;
  private final Map<Tag, List<Loop>> followers = new HashMap<>();

  Handlers(List<Loop> loops, Clock clock) {
    this.clock = clock;
    for (Loop loop : loops) {
      allow(loop.tags().mode, Role.OPERATOR, value -> loop.request(Mode.of(value)).now());
      allow(
          loop.tags().reset,
          Role.OPERATOR,
          value -> (value == 0 ? Outcome.ACCEPTED : loop.reset()).now());
      for (Tunable tunable : loop.configured().tunables()) {
        allow(
            requireNonNull(loop.tags().tuning.get(tunable.path())),
            Role.ENGINEER,
            value -> loop.tune(tunable, value).now());
      }
      List<Wiring.Drive> outputs = loop.wiring().outputs();
      IntStream.range(0, outputs.size())
          .forEach(
              i ->
                  allow(
                      outputs.get(i).tag(), Role.OPERATOR, value -> loop.writeManually(i, value)));
      loop.wiring()
          .setpoints()
          .forEach(tag -> followers.computeIfAbsent(tag, unused -> new ArrayList<>()).add(loop));
    }
  }

  private void allow(Tag tag, Role role, Handler handler) {
    targets.put(tag, new Target(role, handler));
  }

  /** Opens a tag that no loop owns to operators: a setpoint, or a command to a device. */
  void allowFree(Declared declared) {
    Tag tag = declared.tag();
    Actuator actuator = declared.actuator();
    allow(
        tag,
        Role.OPERATOR,
        value ->
            followers.getOrDefault(tag, List.of()).stream()
                .flatMap(
                    loop ->
                        objection(
                            loop,
                            bound ->
                                bound.equals(tag)
                                    ? value
                                    : together.getOrDefault(bound, bound.value()))
                            .stream())
                .findFirst()
                .map(why -> new Outcome(Outcome.Verdict.BAD_VALUE, why).now())
                .orElseGet(() -> declared.delivery().send(actuator, value, clock.nowNs())));
  }

  /** Why a loop's controller cannot accept these values of its setpoints, if it cannot. */
  static Optional<String> objection(Loop loop, ToDoubleFunction<Tag> values) {
    return loop.configured()
        .controller()
        .objectTo(port -> values.applyAsDouble(requireNonNull(loop.wiring().inputs().get(port))));
  }

  /** The same, once every setpoint has a value. */
  static Optional<String> objectionIfKnown(Loop loop, ToDoubleFunction<Tag> values) {
    return loop.wiring().setpoints().stream().mapToDouble(values).allMatch(Double::isFinite)
        ? objection(loop, values)
        : Optional.empty();
  }
}
