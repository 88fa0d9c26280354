package rondo.server.runtime.loop;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rondo.control.Frame;
import rondo.control.Port;
import rondo.server.runtime.tag.Quality;
import rondo.server.runtime.tag.Source;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagTable;

/**
 * All that a loop reads: measurements, setpoints and its outputs as read back, and after those the
 * tags that pace and guard it. Used under its loop's lock.
 */
final class Inputs {
  private final TagTable table;
  private final Port[] ports;
  private final Input[] inputs;
  private @Nullable String missing;

  Inputs(TagTable table, IoMap ioMap, Map<String, Check> checks) {
    this.table = table;
    var bound = new LinkedHashMap<>(ioMap.inputs());
    ioMap.outputs().forEach(drive -> bound.put(drive.port(), drive.readback().tag()));
    ports = bound.keySet().toArray(Port[]::new);
    var all = new ArrayList<Input>();
    bound.forEach(
        (port, tag) -> {
          all.add(new Input(tag, checks.getOrDefault(tag.name(), Check.NONE), port.role()));
        });
    Stream.of(
            Stream.ofNullable(ioMap.trigger()),
            Stream.ofNullable(ioMap.permit()),
            Stream.ofNullable(ioMap.heartbeat()).map(IoMap.Pulse::tag),
            ioMap.trips().entrySet().stream()
                .filter(trip -> trip.getValue().onBad() != Trip.OnBad.IGNORE)
                .map(Map.Entry::getKey))
        .flatMap(tags -> tags)
        .forEach(tag -> all.add(new Input(tag, Check.NONE, null)));
    inputs = all.toArray(Input[]::new);
  }

  /** What is read for a port: for an output, its readback. */
  Input of(Port port) {
    return inputs[List.of(ports).indexOf(port)];
  }

  /** Why a step cannot run on the inputs as they are now; null if it can. */
  @Nullable String problem(long nowNs) {
    String first = null;
    missing = null;
    synchronized (table.lock) {
      for (Input input : inputs) {
        String problem = input.problem(nowNs);
        if (problem != null && input.isExcused(nowNs)) {
          missing = missing == null ? problem : missing;
        } else if (first == null) {
          first = problem;
        }
      }
    }
    return first;
  }

  /** What is wrong with an input that the controller does without, as of the last look. */
  @Nullable String missing() {
    return missing;
  }

  /** Checks and copies the inputs as of one instant. Gives the problem, if there is one. */
  @Nullable String freeze(Frame frame, long nowNs) {
    synchronized (table.lock) {
      for (int i = 0; i < ports.length; i++) {
        inputs[i].sample(nowNs);
        boolean good = inputs[i].problem(nowNs) == null;
        frame.putValue(ports[i], good ? inputs[i].tag.value() : Double.NaN);
      }
      return problem(nowNs);
    }
  }

  /** Whether a device has had no chance yet to read one of them, {@code ageNs} after a reload. */
  boolean areStillToBeRead(long ageNs) {
    for (Input input : inputs) {
      Source source = input.tag.source();
      if (source != null
          && ageNs <= source.staleAfterNs()
          && input.tag.quality() == Quality.WAITING) {
        return true;
      }
    }
    return false;
  }

  /**
   * Whether every good input was read with the trigger or after it. Requests to one device are in
   * order; one to another device must have been sent after the trigger was seen.
   */
  boolean areNoOlderThan(Tag trigger, long triggerSampledNs, long triggerSeenNs) {
    for (int i = 0; i < ports.length; i++) {
      Tag tag = inputs[i].tag;
      Source source = tag.source();
      if (source != null
          && tag.isGood()
          && tag.sampledNs()
              < (source.equals(trigger.source()) ? triggerSampledNs : triggerSeenNs)) {
        return false;
      }
    }
    return true;
  }
}
