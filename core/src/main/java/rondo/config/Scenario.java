package rondo.config;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One run of an example, as {@code scenarios.yaml} describes it.
 *
 * @param expect read by whoever judges the run
 * @param refused part of the message with which the configuration is expected to be refused
 */
public record Scenario(
    @Nullable String description,
    @Key(above = 0) @Nullable Duration duration,
    @Key(byDefault = "1") long seed,
    List<Event> events,
    List<Node> expect,
    @Nullable String refused) {
  private static final int MAX_REPEATS = 100_000;

  /**
   * Something that happens at a plant time, and again after {@code every} if that is given.
   *
   * @param plant new values of the plant's parameters
   * @param sensor faults of measured signals, or their end, by name
   * @param actuator faults of manipulated signals, or their end, by name
   * @param link a fault of the network to the plant, or its end
   * @param permit whether the plant grants control
   * @param write tags that an operator writes
   * @param mode modes that an operator requests, by loop
   * @param stall how long the next step takes, by loop
   */
  public record Event(
      Duration at,
      @Key(above = 0) @Nullable Duration every,
      Node plant,
      Node sensor,
      Node actuator,
      Node link,
      Node permit,
      Node write,
      Node mode,
      Node stall) {
    public Event {
      InvalidKey.require(
          !Stream.of(plant, sensor, actuator, link, permit, write, mode, stall)
              .allMatch(Node::isBlank),
          "",
          "the event does nothing; add plant, sensor, actuator, link, permit, write, mode or stall");
    }

    /** Whether the simulator has a part in it. */
    public boolean touchesPlant() {
      return !Stream.of(plant, sensor, actuator, link, permit).allMatch(Node::isBlank);
    }
  }

  /** One happening of an event. */
  public record Occurrence(long atNs, Event event) {}

  public Scenario {
    for (int i = 0; duration != null && i < events.size(); i++) {
      Duration every = events.get(i).every();
      InvalidKey.require(
          every == null || duration.dividedBy(every) <= MAX_REPEATS,
          "events." + i + ".every",
          "repeats more than " + MAX_REPEATS + " times; make it longer");
    }
  }

  /** The events in order of time, with repeats up to the end of the scenario. */
  public List<Occurrence> timeline() {
    long endNs = duration == null ? 0 : duration.toNanos();
    var timeline = new ArrayList<Occurrence>();
    for (Event event : events) {
      long atNs = event.at().toNanos();
      timeline.add(new Occurrence(atNs, event));
      Duration every = event.every();
      while (every != null && (atNs += every.toNanos()) <= endNs) {
        timeline.add(new Occurrence(atNs, event));
      }
    }
    timeline.sort(Comparator.comparingLong(Occurrence::atNs));
    return timeline;
  }
}
