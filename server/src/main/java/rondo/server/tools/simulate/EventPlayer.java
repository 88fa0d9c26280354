package rondo.server.tools.simulate;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import rondo.config.Faults;
import rondo.config.InvalidKey;
import rondo.config.Node;
import rondo.config.Origin;
import rondo.config.Records;
import rondo.config.Scenario;
import rondo.config.Suggestions;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.command.Caller;
import rondo.server.runtime.command.Commands;
import rondo.server.runtime.command.Outcome;
import rondo.server.runtime.command.Role;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.tag.Mode;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;

/** The server's side of a scenario's events: what an operator does, and steps that stall. */
public final class EventPlayer {
  private static final Caller SCENARIO = new Caller("scenario", Role.ENGINEER, "scenarios.yaml");

  private record Command(Origin origin, CompletableFuture<Outcome> outcome) {}

  private record Cue(long atNs, List<Consumer<Commands>> actions) {}

  private final Plc plc;
  private final Deque<Cue> cues = new ArrayDeque<>();
  private final List<Command> sent = new ArrayList<>();

  /** Throws {@link ConfigException} unless every event can be played on this PLC. */
  public EventPlayer(Scenario scenario, Plc plc) {
    this.plc = plc;
    var faults = new Faults();
    var actions = new HashMap<Scenario.Event, List<Consumer<Commands>>>();
    for (Scenario.Event event : scenario.events()) {
      var list = new ArrayList<Consumer<Commands>>();
      var writes = new LinkedHashMap<Tag, Double>();
      faults.checkEach(event.write(), (name, node) -> addWrite(name, node, writes));
      if (!writes.isEmpty()) {
        list.add(command(writes, event.write()));
      }
      faults.checkEach(event.mode(), (name, node) -> list.add(mode(loop(name), node)));
      faults.checkEach(event.stall(), (name, node) -> list.add(stall(loop(name), node)));
      actions.put(event, list);
    }
    faults.throwIfAny();
    scenario
        .timeline()
        .forEach(at -> cues.add(new Cue(at.atNs(), requireNonNull(actions.get(at.event())))));
  }

  private void addWrite(String name, Node node, Map<Tag, Double> writes) {
    Optional<Tag> found =
        plc.table()
            .find("Tags." + name)
            .or(() -> plc.table().find(name))
            .filter(tag -> plc.writeTable().roleToWrite(tag).isPresent());
    if (found.isEmpty()) {
      List<String> writable =
          plc.table().all().stream()
              .filter(tag -> plc.writeTable().roleToWrite(tag).isPresent())
              .map(tag -> tag.path().replaceFirst("^Tags\\.", ""))
              .toList();
      throw new InvalidKey("", Suggestions.unknown("writable tag", name, writable));
    }
    Tag tag = found.get();
    double value =
        tag.spec().type() == TagSpec.Type.BOOLEAN
            ? (Records.read(node, Boolean.class) ? 1 : 0)
            : Records.read(node, Double.class);
    InvalidKey.require(
        tag.spec().range().contains(value),
        "",
        "must be within the tag's range, " + tag.spec().range());
    writes.put(tag, value);
  }

  private Consumer<Commands> mode(Loop loop, Node node) {
    Mode mode = Records.read(node, Mode.class);
    InvalidKey.require(
        mode != Mode.SHED, "", "shed cannot be requested; choose from off, manual, shadow, auto");
    return command(Map.of(loop.tags().mode, (double) mode.number()), node);
  }

  private static Consumer<Commands> stall(Loop loop, Node node) {
    Duration duration = Records.read(node, Duration.class);
    return commands -> loop.stallNextStep(duration);
  }

  private Loop loop(String name) {
    List<String> names = plc.loops().stream().map(Loop::name).toList();
    InvalidKey.requireKnown("", "loop", name, names);
    return plc.loops().get(names.indexOf(name));
  }

  private Consumer<Commands> command(Map<Tag, Double> values, Node source) {
    return commands -> sent.add(new Command(source.origin(), commands.write(SCENARIO, values)));
  }

  public long nextNs() {
    return cues.isEmpty() ? Clock.NEVER : cues.getFirst().atNs();
  }

  public void playUntil(long nowNs, Commands commands) {
    while (nextNs() <= nowNs) {
      cues.removeFirst().actions().forEach(action -> action.accept(commands));
    }
  }

  /** A failed verdict for each command that was refused: the run was not the one described. */
  List<Verdict> refusals() {
    var verdicts = new ArrayList<Verdict>();
    for (Command command : sent) {
      Outcome outcome = command.outcome().join();
      if (!outcome.isAccepted()) {
        verdicts.add(
            Verdict.failed("event at " + command.origin(), "refused: " + outcome.reason()));
      }
    }
    return verdicts;
  }
}
