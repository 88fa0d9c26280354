package rondo.sim;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import rondo.config.InvalidKey;
import rondo.config.Node;
import rondo.config.Records;
import rondo.math.Range;
import rondo.model.BuiltInPlant;
import rondo.model.Plant;
import rondo.model.Signal;

/**
 * What a DCS adds to a plant so that an outside controller may run it: a permit, and a watchdog on
 * the controller's heartbeat. Each is there only if {@code plant.yaml} asks for it.
 */
final class Handover extends BuiltInPlant {
  private static final int ABSENT = -1;
  private static final long DISARMED = Long.MAX_VALUE;

  private final Plant plant;

  /** The values of the signals that are added here. */
  private final Map<Integer, Double> own = new HashMap<>();

  private final Map<Integer, Double> safe = new LinkedHashMap<>();
  private int permit = ABSENT;
  private int heartbeat = ABSENT;
  private int tripped = ABSENT;
  private long timeoutNs;
  private long tripNs = DISARMED;
  private long nowNs;

  Handover(Plant plant, PlantConfig config) {
    this.plant = plant;
    signals.addAll(plant.signals());
    PlantConfig.Watchdog watchdog = config.watchdog();
    if (watchdog != null) {
      for (Map.Entry<String, Double> output : watchdog.safe().entrySet()) {
        String key = "watchdog.safe." + output.getKey();
        int signal = Signals.find(signals, Signal.Role.MANIPULATED, output.getKey(), key);
        Range range = signals.get(signal).range();
        InvalidKey.require(range.contains(output.getValue()), key, "must be within " + range);
        safe.put(signal, output.getValue());
      }
      var beat = new Signal(watchdog.heartbeat(), "", Signal.Role.MANIPULATED, Range.ANY);
      heartbeat = add(beat, "watchdog.heartbeat");
      tripped = add(Signal.truth(Signal.WATCHDOG_TRIPPED, "", 0, 1), "watchdog");
      timeoutNs = watchdog.timeout().toNanos();
    }
    PlantConfig.Permit asked = config.permit();
    if (asked != null) {
      permit = add(Signal.measured(asked.signal(), "", 0, 1), "permit.signal");
      own.put(permit, asked.initial() ? 1.0 : 0.0);
    }
  }

  private int add(Signal signal, String key) {
    int place = Signals.add(signals, signal, key);
    own.put(place, 0.0);
    return place;
  }

  /** Checks a change of the permit, and gives what makes it. */
  Runnable permit(Node granted) {
    InvalidKey.require(permit != ABSENT, "", "the plant has none; add permit: {} to plant.yaml");
    double value = Records.read(granted, Boolean.class) ? 1 : 0;
    return () -> own.put(permit, value);
  }

  /** The safe values are set once, so that an operator can then move the outputs by hand. */
  @Override
  public void advanceTo(long timeNs) {
    if (tripNs <= timeNs) {
      plant.advanceTo(tripNs);
      safe.forEach(plant::write);
      own.put(tripped, 1.0);
      tripNs = DISARMED;
    }
    plant.advanceTo(timeNs);
    nowNs = timeNs;
  }

  @Override
  public long nextLatchNs() {
    return Math.min(tripNs, plant.nextLatchNs());
  }

  @Override
  public double read(int signal) {
    Double value = own.get(signal);
    return value != null ? value : plant.read(signal);
  }

  /** Only a change is a sign of life: a gateway may repeat an old value for ever. */
  @Override
  public void write(int signal, double value) {
    if (signal != heartbeat) {
      plant.write(signal, value);
    } else if (value != read(heartbeat)) {
      own.put(heartbeat, value);
      own.put(tripped, 0.0);
      tripNs = nowNs + timeoutNs;
    }
  }

  @Override
  public void change(Node parameters) {
    plant.change(parameters);
  }
}
