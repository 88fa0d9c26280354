package rondo.server.runtime.plc;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import rondo.config.ConfigException;
import rondo.config.Durations;
import rondo.config.Origin;
import rondo.config.Tunable;
import rondo.control.SavedState;
import rondo.math.Numbers;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.loop.LoopConfig;
import rondo.server.runtime.loop.ModeState;
import rondo.server.runtime.loop.Sandbox;
import rondo.server.runtime.plc.FieldBuilder.Declared;
import rondo.server.runtime.tag.Mode;
import rondo.server.runtime.tag.Tag;

/**
 * Gives newly built tags and loops what {@link RetainMemory} holds for them, before they first run.
 */
final class RetainRestore {
  private final RetainMemory memory;
  private final Configuration configuration;
  private final boolean atStart;
  private final long epochMillis;

  /** A line for the log wherever file and memory differ. */
  final List<String> notes = new ArrayList<>();

  /** {@code --set} wins only {@code atStart}: a reload must not undo what was changed since. */
  RetainRestore(
      RetainMemory memory, Configuration configuration, boolean atStart, long epochMillis) {
    this.memory = memory;
    this.configuration = configuration;
    this.atStart = atStart;
    this.epochMillis = epochMillis;
  }

  /** Gives the value that each setpoint had in the file. */
  Map<Tag, Double> setpoints(Unchanged unchanged) {
    var fromFile = new HashMap<Tag, Double>();
    for (Declared declared : configuration.field.tags()) {
      if (!unchanged.keeps(declared.tag())
          && declared.channel() == null
          && !configuration.isDriven(declared)) {
        fromFile.put(declared.tag(), declared.tag().value());
        setpoint(declared);
      }
    }
    return fromFile;
  }

  /** This runs the controller's own code, which may take long. */
  void controller(Loop loop) {
    tuning(loop);
    state(loop);
  }

  /** Restores everything, as a server starts. */
  void all() {
    Map<Tag, Double> fromFile = setpoints(Unchanged.NOTHING);
    for (Loop loop : configuration.loops) {
      withdrawIfRefused(loop, fromFile);
      controller(loop);
      modeState(loop);
    }
  }

  /** The retained value of a tag that holds the file's, if it differs and wins. */
  private OptionalDouble winner(Tag tag, Origin origin, String kind) {
    Retained entry = memory.find(tag.path()).orElse(null);
    if (entry == null || entry.value() == tag.value() || entry.value() == entry.configured()) {
      return OptionalDouble.empty();
    }
    if (atStart && origin.source().startsWith("--set")) {
      dropped(tag, entry.value(), "it is given by --set");
    } else if (entry.configured() != tag.value() || !entry.text().equals(kind)) {
      dropped(tag, entry.value(), "the file was edited since");
    } else if (!atStart && tag.path().startsWith("Tags.")) {
      // A plant that is running at a setpoint must not be sent back to where it once started.
      return OptionalDouble.of(tag.spec().range().clamp(entry.value()));
    } else if (!tag.spec().range().contains(entry.value())) {
      dropped(tag, entry.value(), "that is outside the range " + tag.spec().range());
    } else {
      return OptionalDouble.of(entry.value());
    }
    return OptionalDouble.empty();
  }

  private void used(Tag tag, double configured) {
    notes.add(
        "%s is %s as retained, not %s as configured"
            .formatted(tag, Numbers.exact(tag.value()), Numbers.exact(configured)));
  }

  private void dropped(Tag tag, double retained, String why) {
    notes.add(
        "%s is %s as configured, not %s as retained: %s"
            .formatted(tag, Numbers.exact(tag.value()), Numbers.exact(retained), why));
  }

  private void setpoint(Declared declared) {
    Tag tag = declared.tag();
    double configured = tag.value();
    winner(tag, declared.node().originOf("initial"), tag.spec().unit())
        .ifPresent(
            value -> {
              tag.set(value);
              used(tag, configured);
            });
  }

  /** A controller judges its setpoints together, so they go back together. */
  private void withdrawIfRefused(Loop loop, Map<Tag, Double> fromFile) {
    Optional<String> objection = WriteRules.objectionIfKnown(loop, Tag::value);
    for (Tag tag : objection.isPresent() ? loop.ioMap().setpoints() : List.<Tag>of()) {
      double retained = tag.value();
      double configured = fromFile.getOrDefault(tag, retained);
      if (configured != retained) {
        tag.set(configured);
        dropped(tag, retained, "loop " + loop.name() + " refuses it: " + objection.orElseThrow());
      }
    }
  }

  private void tuning(Loop loop) {
    var wanted = new LinkedHashMap<Tunable, Double>();
    for (Tunable tunable : configuration.tuningOf(loop)) {
      Origin origin = loop.config().controller().originOf(tunable.path());
      winner(tagOf(loop, tunable), origin, RetainMemory.typeOf(loop))
          .ifPresent(value -> wanted.put(tunable, value));
    }
    // Settings may be valid only together, as the two ends of a range are.
    if (!wanted.isEmpty() && !tuned(loop, wanted)) {
      wanted.forEach(
          (tunable, value) -> {
            if (!tuned(loop, Map.of(tunable, value))) {
              dropped(tagOf(loop, tunable), value, "the controller refuses it");
            }
          });
    }
  }

  private boolean tuned(Loop loop, Map<Tunable, Double> settings) {
    if (loop.whyNotTuned(settings).isPresent()) {
      return false;
    }
    loop.tune(settings);
    settings.keySet().forEach(tunable -> used(tagOf(loop, tunable), tunable.value()));
    return true;
  }

  private static Tag tagOf(Loop loop, Tunable tunable) {
    return requireNonNull(loop.tags().tuning.get(tunable.path()));
  }

  private void state(Loop loop) {
    Retained entry = memory.find(RetainMemory.stateName(loop)).orElse(null);
    SavedState state = entry == null ? null : entry.state();
    if (entry == null || state == null) {
      return;
    }
    String misfit;
    if (!entry.text().equals(RetainMemory.typeOf(loop))) {
      misfit = "it belongs to a controller of type " + entry.text();
    } else if (epochMillis - entry.epochMillis() > loop.config().maxStateAge().toMillis()) {
      misfit = "it is older than max_state_age, " + Durations.format(loop.config().maxStateAge());
    } else {
      try {
        loop.restore(state);
        notes.add("Loops." + loop.name() + ": the controller goes on from its retained state");
        return;
      } catch (Sandbox.Failure e) {
        if (!atStart) {
          throw new ConfigException(
              loop.config().controller().origin(),
              "cannot go on from its state: " + e.getMessage());
        }
        misfit = String.valueOf(e.getMessage());
      } catch (RuntimeException e) {
        misfit = "it no longer fits: " + e.getMessage();
      }
    }
    memory.put(entry.renamed(entry.name() + ".SetAside"));
    memory.put(Retained.value(entry.name(), 0, 0, ""));
    notes.add(
        "Loops."
            + loop.name()
            + ": the retained state is set aside, and the controller starts afresh; "
            + misfit);
  }

  void modeState(Loop loop) {
    LoopConfig.StartMode start = loop.config().startMode();
    Optional<Retained> last =
        memory.find(loop.tags().mode.path()).filter(mode -> start == LoopConfig.StartMode.LAST);
    Optional<Retained> trip = memory.find(loop.tags().tripped.path()).filter(t -> t.value() != 0);
    Mode requested = last.map(mode -> Mode.of(mode.value())).orElse(start.mode());
    if (atStart && last.isPresent()) {
      notes.add(loop.tags().mode + " is " + requested + " as retained");
    }
    loop.assume(
        new ModeState(
            requested,
            last.map(Retained::text).filter(reason -> !reason.isEmpty()).orElse(null),
            trip.map(Retained::text).orElse(null),
            memory
                .find(loop.tags().failSafeOwed.path())
                .filter(owed -> owed.value() != 0)
                .isPresent()));
  }
}
