package rondo.server.runtime.loop;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rondo.config.Durations;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.config.Node;
import rondo.server.platform.time.Placement;
import rondo.server.runtime.tag.Mode;

/**
 * The keys of one loop.
 *
 * @param period with a trigger, the time expected between two triggers
 * @param deadline from release to the write; the period if left out
 * @param priority real-time priority; its devices and the watchdog get the next one up
 * @param cpus the CPUs that it is pinned to
 * @param shedAfter faults in a row that shed the loop
 * @param permit the tag by which the plant grants or takes control
 * @param checks by the name of an input's tag
 * @param trips by the name of any tag
 * @param maxStateAge beyond which a retained state of the controller is not used
 * @param bind the tag of each port that is not named like its tag
 */
public record LoopConfig(
    @Key(min = 0.001) @Nullable Duration period,
    @Key(above = 0) @Nullable Duration deadline,
    @Nullable Trigger trigger,
    @Key(min = 1, max = 98) @Nullable Integer priority,
    @Key(min = 0, max = 1023) List<Integer> cpus,
    @Key(byDefault = "manual") StartMode startMode,
    @Key(byDefault = "3", min = 1) int shedAfter,
    @Key(byDefault = "fail-safe") OnShed onShed,
    @Key(byDefault = "operator") Resume resume,
    @Nullable String permit,
    @Nullable Beat heartbeat,
    Map<String, Check> checks,
    Map<String, Trip> trips,
    @Key(byDefault = "30d") Duration maxStateAge,
    Map<String, String> bind,
    Node controller) {

  /** The tag whose changes release the loop; with {@code every}, it is a time in seconds. */
  public record Trigger(String tag, @Key(min = 0.001) @Nullable Duration every) {
    static Trigger parse(String tag) {
      return new Trigger(tag, null);
    }
  }

  /** The tag that the plant watches; without {@code every}, it changes each period or second. */
  public record Beat(String tag, @Key(min = 0.01) @Nullable Duration every) {
    static Beat parse(String tag) {
      return new Beat(tag, null);
    }
  }

  /** The mode that is requested at start-up. */
  public enum StartMode {
    OFF,
    MANUAL,
    SHADOW,
    AUTO,
    /** The one that was retained, or else Manual. */
    LAST;

    public Mode mode() {
      return this == LAST ? Mode.MANUAL : Mode.valueOf(name());
    }
  }

  /** What a loop writes when it loses control. */
  public enum OnShed {
    FAIL_SAFE,
    HOLD
  }

  /** Who returns a shed loop to Auto. */
  public enum Resume {
    OPERATOR,
    AUTO
  }

  public LoopConfig {
    if (period == null && trigger != null) {
      period = trigger.every();
    }
    if (period == null) {
      throw new InvalidKey(
          "period",
          trigger == null
              ? "missing; as in period: 200ms"
              : "missing; give the usual time between two triggers");
    }
    InvalidKey.require(
        deadline == null || deadline.compareTo(period) <= 0,
        "deadline",
        "must not be longer than the period, " + Durations.format(period));
  }

  public long periodNs() {
    return requireNonNull(period).toNanos();
  }

  public long deadlineNs() {
    return deadline == null ? periodNs() : deadline.toNanos();
  }

  /** The process or model file that the controller names; empty if it has none. */
  public String model() {
    return controller.get("model").text();
  }

  public Placement placement() {
    return new Placement(priority == null ? 0 : priority, cpus);
  }

  long heartbeatNs() {
    Duration every = heartbeat == null ? null : heartbeat.every();
    return every != null ? every.toNanos() : Math.min(periodNs(), 1_000_000_000);
  }
}
