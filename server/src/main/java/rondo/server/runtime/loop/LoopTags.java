package rondo.server.runtime.loop;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import rondo.config.Tunable;
import rondo.control.Configured;
import rondo.control.Diagnostic;
import rondo.control.Frame;
import rondo.control.Port;
import rondo.math.Range;
import rondo.server.runtime.tag.Mode;
import rondo.server.runtime.tag.Quality;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.runtime.tag.TagTable;

/** What a loop shows of itself: the tags under {@code Loops.NAME}. */
public final class LoopTags {
  public final Tag mode;
  public final Tag actualMode;
  public final Tag status;
  public final Tag tripped;
  public final Tag reset;
  public final Tag failSafeOwed;
  public final Tag outputFault;
  public final Tag runs;
  public final Tag overruns;
  public final Tag stepMs;
  public final Tag latenessMs;

  /** In the order of the controller's diagnostics. */
  public final List<Tag> diagnostics;

  /** In the order of the loop's outputs. */
  public final List<Tag> proposed;

  /** By the setting's path. */
  public final Map<String, Tag> tuning;

  private final TagTable table;
  private final List<Diagnostic> declared;
  private final Port[] generatedPorts;
  private final Tag[] generated;
  private String shownStatus = "";

  LoopTags(String loop, TagTable table, Configured<?> configured, IoMap ioMap) {
    this.table = table;
    String base = "Loops." + loop + ".";
    mode = addMode(base + "Mode", Mode.AUTO, "Requested mode");
    actualMode = addMode(base + "ActualMode", Mode.SHED, "Mode in force");
    status = table.add(base + "Status", TagSpec.Type.TEXT, "What the loop is doing, and why");
    tripped = table.add(base + "Tripped", TagSpec.Type.BOOLEAN, "Whether a trip is latched");
    reset = table.add(base + "Reset", TagSpec.Type.BOOLEAN, "Write true to reset a trip");
    failSafeOwed =
        table.add(
            base + "FailSafeOwed",
            TagSpec.Type.BOOLEAN,
            "Whether a fail-safe value is due, and not confirmed");
    outputFault =
        table.add(
            base + "OutputFault",
            TagSpec.Type.BOOLEAN,
            "Whether an output does not do as it is told");

    var settings = new LinkedHashMap<String, Tag>();
    for (Tunable tunable : configured.tunables()) {
      TagSpec.Type type =
          tunable.kind() == Tunable.Kind.BOOLEAN ? TagSpec.Type.BOOLEAN : TagSpec.Type.NUMBER;
      Tag tag =
          table.add(
              new TagSpec(
                  base + "Tuning." + tunable.path(), type, tunable.unit(), tunable.range(), ""));
      tag.set(tunable.value());
      settings.put(tunable.path(), tag);
    }
    tuning = Collections.unmodifiableMap(settings);
    declared = configured.controller().declaration().diagnostics();
    diagnostics = declared.stream().map(one -> add(base + "Diagnostics.", one, ioMap)).toList();
    proposed = ioMap.outputs().stream().map(output -> addProposal(base, output.tag())).toList();
    runs =
        table.add(
            base + "Timing.Runs", TagSpec.Type.COUNT, "Samples that the controller has taken");

    overruns =
        table.add(base + "Timing.Overruns", TagSpec.Type.COUNT, "Deadlines and triggers missed");
    stepMs = addTime(base + "Timing.StepMs", "Time that the last step took");
    latenessMs =
        addTime(base + "Timing.LatenessMs", "From the last release to the start of its step");
    generatedPorts = ioMap.generated().keySet().toArray(Port[]::new);
    generated = ioMap.generated().values().toArray(Tag[]::new);
  }

  private Tag addMode(String path, Mode last, String description) {
    return table.add(
        new TagSpec(path, TagSpec.Type.MODE, "", new Range(0, last.number()), description));
  }

  private Tag addTime(String path, String description) {
    Tag tag = table.add(TagSpec.of(path, TagSpec.Type.NUMBER, "ms", description));
    tag.set(0);
    return tag;
  }

  private Tag addProposal(String base, Tag output) {
    TagSpec like = output.spec();
    String path = base + "Proposed." + output.name();
    String about = "What the controller would write";
    return table.add(new TagSpec(path, like.type(), like.unit(), like.range(), about));
  }

  private Tag add(String folder, Diagnostic diagnostic, IoMap ioMap) {
    TagSpec.Type type =
        switch (diagnostic.shape()) {
          case NUMBER -> TagSpec.Type.NUMBER;
          case FLAG -> TagSpec.Type.BOOLEAN;
          case TEXT -> TagSpec.Type.TEXT;
          default -> TagSpec.Type.ARRAY;
        };
    String unit = ioMap.tagOf(diagnostic.about()).map(tag -> tag.spec().unit()).orElse("");
    return table.add(
        TagSpec.of(
            folder + diagnostic.name(), type, unit.isEmpty() ? diagnostic.unit() : unit, ""));
  }

  void showMode(Mode requested, Mode actual, String why, boolean isTripped) {
    // Only a change is shown, so that each tag's time says since when it has held.
    synchronized (table.lock) {
      showChange(mode, requested.number());
      if (!why.equals(shownStatus)) {
        shownStatus = why;
        status.setDetail(why);
      }
      showChange(tripped, isTripped ? 1 : 0);
      showChange(actualMode, actual.number());
    }
  }

  void showOutputs(boolean owed, boolean faulty) {
    showChange(failSafeOwed, owed ? 1 : 0);
    showChange(outputFault, faulty ? 1 : 0);
  }

  private static void showChange(Tag tag, double value) {
    if (tag.value() != value) {
      tag.set(value);
    }
  }

  /** Runs changes last, so that an observer who sees it change has that run's times already. */
  void showRun(long stepNs, long latenessNs) {
    synchronized (table.lock) {
      stepMs.set(stepNs / 1e6);
      latenessMs.set(latenessNs / 1e6);
      runs.set(runs.value() + 1);
    }
  }

  void showResults(Frame frame) {
    synchronized (table.lock) {
      for (int i = 0; i < generated.length; i++) {
        showNumber(generated[i], frame.result(generatedPorts[i]));
      }
      for (int i = 0; i < diagnostics.size(); i++) {
        Diagnostic diagnostic = declared.get(i);
        Object detail = frame.detail(diagnostic);
        if (!frame.isReported(diagnostic)) {
          // What was predicted from an earlier sample must not pass for a prediction from this one.
          if (diagnostic.shape() == Diagnostic.Shape.PREDICTION) {
            withdraw(diagnostics.get(i));
          }
        } else if (detail != null) {
          diagnostics.get(i).setDetail(detail);
        } else {
          showNumber(diagnostics.get(i), frame.number(diagnostic));
        }
      }
    }
  }

  private static void showNumber(Tag tag, double value) {
    if (Double.isFinite(value)) {
      tag.set(value);
    } else {
      withdraw(tag);
    }
  }

  void withdrawProposals() {
    for (int i = 0; i < proposed.size(); i++) {
      withdraw(proposed.get(i));
    }
  }

  /** The controller is not running: none of its results is current. */
  void withdrawResults() {
    withdrawProposals();
    for (int i = 0; i < diagnostics.size(); i++) {
      withdraw(diagnostics.get(i));
    }
    for (Tag tag : generated) {
      withdraw(tag);
    }
  }

  private static void withdraw(Tag tag) {
    tag.setBad(Quality.OUT_OF_SERVICE, "is not being computed");
  }
}
