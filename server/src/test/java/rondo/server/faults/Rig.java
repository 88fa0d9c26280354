package rondo.server.faults;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import rondo.server.runtime.device.Driver;

/** A device that refuses, hangs up and goes away on request, with two valves behind it. */
final class Rig {
  /** Hears of each write that reaches the device. */
  interface Listener {
    void written(String point, double value, boolean stored, boolean answered);
  }

  /** Each rig of a run in progress, by the key {@code unit} of its device. */
  static final Map<Long, Rig> UNITS = new ConcurrentHashMap<>();

  final List<Valve> valves = List.of(new Valve("A"), new Valve("B"));

  /** The trips' sensors and the permit. */
  final Map<String, Double> signals =
      new HashMap<>(
          Map.of("GuardA", 50.0, "GuardB", 50.0, "GuardOuter", 50.0, "Permit", 1.0, "Beat", 0.0));

  /** What the server last read of each point. It is empty while the device is lost. */
  final Map<String, Double> served = new HashMap<>();

  boolean away;

  /** A request that would write this point is refused whole. */
  String refuses = "";

  /** A request that would write this point ends the connection, before or after it is stored. */
  String hangsUpOn = "";

  boolean storesFirst;
  int hangUps;
  Listener listener = (point, value, stored, answered) -> {};

  private final SplittableRandom random;

  Rig(SplittableRandom random) {
    this.random = random;
  }

  Valve valveOf(String point) {
    return valves.get(point.endsWith("A") ? 0 : 1);
  }

  void requireConnection() throws IOException {
    if (away) {
      throw hangUp();
    }
  }

  private IOException hangUp() {
    hangUps++;
    return new Lost();
  }

  double read(String point) {
    Valve valve = valveOf(point);
    double value =
        switch (point) {
          case "ValveA", "ValveB" -> valve.register;
          case "IsA", "IsB" -> valve.feedback(random);
          case "PvA", "PvB" -> valve.sensorDead ? Double.NaN : valve.process;
          default -> signals.get(point);
        };
    served.put(point, value);
    return value;
  }

  void write(List<String> points, double[] values) throws IOException, Driver.Refused {
    requireConnection();
    boolean refused = points.contains(refuses);
    boolean answered = refused || !points.contains(hangsUpOn);
    boolean stored = !refused && (answered || storesFirst);
    for (int i = 0; i < values.length; i++) {
      listener.written(points.get(i), values[i], stored, answered);
      if (stored && points.get(i).startsWith("Valve")) {
        valveOf(points.get(i)).store(values[i]);
      } else if (stored) {
        signals.put(points.get(i), values[i]);
      }
    }
    if (refused) {
      throw new Driver.Refused("refused");
    }
    if (!answered) {
      throw hangUp();
    }
  }

  /** Without the stack trace, which would take most of a run's time. */
  private static final class Lost extends IOException {
    Lost() {
      super("hung up");
    }

    @Override
    public synchronized Throwable fillInStackTrace() {
      return this;
    }
  }
}
