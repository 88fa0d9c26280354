package rondo.server.study;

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
import rondo.config.Faults;
import rondo.config.InvalidKey;
import rondo.config.Node;
import rondo.config.Origin;
import rondo.config.Records;
import rondo.config.Scenario;
import rondo.config.Suggestions;
import rondo.server.command.Outcome;
import rondo.server.loop.Loop;
import rondo.server.plc.Plc;
import rondo.server.security.Caller;
import rondo.server.security.Role;
import rondo.server.tag.Mode;
import rondo.server.tag.Tag;
import rondo.server.tag.TagSpec;
import rondo.server.time.Clock;

/** The server's side of a scenario's events: what an operator does, and steps that stall. */
public final class Script {
  private static final Caller SCENARIO = new Caller("scenario", Role.ENGINEER, "scenarios.yaml");

  private record Write(double value, Origin origin) {}

  private record Command(Origin origin, CompletableFuture<Outcome> outcome) {}

  private record Cue(long atNs, List<Runnable> actions) {}

  private final Plc plc;
  private final Deque<Cue> cues = new ArrayDeque<>();
  private final List<Command> sent = new ArrayList<>();

  /** Throws {@link ConfigException} unless every event can be played on this PLC. */
  public Script(Scenario scenario, Plc plc) {
    this.plc = plc;
    var faults = new Faults();
    var actions = new HashMap<Scenario.Event, List<Runnable>>();
    for (Scenario.Event event : scenario.events()) {
      var list = new ArrayList<Runnable>();
      var writes = new LinkedHashMap<Tag, Write>();
      event
          .write()
          .asMap()
          .forEach((name, node) -> faults.check(node, () -> addWrite(name, node, writes)));
      list.add(() -> send(writes));
      event
          .mode()
          .asMap()
          .forEach((name, node) -> faults.check(node, () -> list.add(mode(loop(name), node))));
      event
          .stall()
          .asMap()
          .forEach((name, node) -> faults.check(node, () -> list.add(stall(loop(name), node))));
      actions.put(event, list);
    }
    faults.throwIfAny();
    scenario
        .timeline()
        .forEach(at -> cues.add(new Cue(at.atNs(), requireNonNull(actions.get(at.event())))));
  }

  private void addWrite(String name, Node node, Map<Tag, Write> writes) {
    Optional<Tag> found =
        plc.table()
            .find("Tags." + name)
            .or(() -> plc.table().find(name))
            .filter(tag -> plc.commands().roleToWrite(tag).isPresent());
    if (found.isEmpty()) {
      List<String> writable =
          plc.table().all().stream()
              .filter(tag -> plc.commands().roleToWrite(tag).isPresent())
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
    writes.put(tag, new Write(value, node.origin()));
  }

  private Runnable mode(Loop loop, Node node) {
    Mode mode = Records.read(node, Mode.class);
    InvalidKey.require(
        mode != Mode.SHED, "", "shed cannot be requested; choose from off, manual, shadow, auto");
    return () -> send(Map.of(loop.tags().mode, new Write(mode.number(), node.origin())));
  }

  private static Runnable stall(Loop loop, Node node) {
    Duration duration = Records.read(node, Duration.class);
    return () -> loop.stallNextStep(duration);
  }

  private Loop loop(String name) {
    return plc.loops().stream()
        .filter(loop -> loop.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new InvalidKey(
                    "",
                    Suggestions.unknown(
                        "loop", name, plc.loops().stream().map(Loop::name).toList())));
  }

  private void send(Map<Tag, Write> writes) {
    var values = new LinkedHashMap<Tag, Double>();
    writes.forEach((tag, write) -> values.put(tag, write.value()));
    plc.writeTogether(SCENARIO, values)
        .forEach(
            (tag, outcome) ->
                sent.add(new Command(requireNonNull(writes.get(tag)).origin(), outcome)));
  }

  public long nextNs() {
    return cues.isEmpty() ? Clock.NEVER : cues.getFirst().atNs();
  }

  public void playUntil(long nowNs) {
    while (nextNs() <= nowNs) {
      cues.removeFirst().actions().forEach(Runnable::run);
    }
  }

  /** A failed verdict for each command that was refused: the run was not the one described. */
  List<Verdict> refusals() {
    return sent.stream()
        .filter(command -> !command.outcome().join().isAccepted())
        .map(
            command ->
                Verdict.failed(
                    "event at " + command.origin(),
                    "refused: " + command.outcome().join().reason()))
        .toList();
  }
}
