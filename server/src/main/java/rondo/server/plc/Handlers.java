package rondo.server.plc;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import rondo.config.Tunable;
import rondo.server.command.Commands;
import rondo.server.command.Delivery;
import rondo.server.command.Outcome;
import rondo.server.loop.Loop;
import rondo.server.loop.Wiring;
import rondo.server.plc.FieldBuilder.Declared;
import rondo.server.security.Role;
import rondo.server.tag.Actuator;
import rondo.server.tag.Mode;
import rondo.server.tag.Tag;
import rondo.server.time.Clock;

/** Says which tags can be written, by whom, and what a write does. */
final class Handlers {
  private final Commands commands = new Commands();
  private final Clock clock;
  private final Map<Tag, List<Loop>> followers = new HashMap<>();

  Handlers(List<Loop> loops, Clock clock) {
    this.clock = clock;
    for (Loop loop : loops) {
      commands.allow(loop.tags().mode, Role.OPERATOR, value -> loop.request(Mode.of(value)).now());
      for (Tunable tunable : loop.configured().tunables()) {
        commands.allow(
            requireNonNull(loop.tags().tuning.get(tunable.path())),
            Role.ENGINEER,
            value -> loop.tune(tunable, value).now());
      }
      List<Wiring.Drive> outputs = loop.wiring().outputs();
      IntStream.range(0, outputs.size())
          .forEach(
              i ->
                  commands.allow(
                      outputs.get(i).tag(), Role.OPERATOR, value -> loop.writeManually(i, value)));
      loop.wiring()
          .setpoints()
          .forEach(tag -> followers.computeIfAbsent(tag, unused -> new ArrayList<>()).add(loop));
    }
  }

  Commands commands() {
    return commands;
  }

  /** Opens a tag that no loop owns to operators: a setpoint, or a command to a device. */
  void allowFree(Declared declared) {
    Tag tag = declared.tag();
    Actuator actuator = declared.actuator();
    var delivery = new Delivery();
    commands.allow(
        tag,
        Role.OPERATOR,
        value -> {
          // One at a time, so that two setpoints cannot each pass against the other's old value.
          synchronized (followers) {
            return objection(tag, value)
                .map(why -> new Outcome(Outcome.Verdict.BAD_VALUE, why).now())
                .orElseGet(() -> delivery.send(actuator, value, clock.nowNs()));
          }
        });
  }

  private Optional<String> objection(Tag setpoint, double value) {
    for (Loop loop : followers.getOrDefault(setpoint, List.of())) {
      Optional<String> objection =
          loop.configured()
              .controller()
              .objectTo(
                  port -> {
                    Tag bound = requireNonNull(loop.wiring().inputs().get(port));
                    return bound.equals(setpoint) ? value : bound.value();
                  });
      if (objection.isPresent()) {
        return objection;
      }
    }
    return Optional.empty();
  }
}
