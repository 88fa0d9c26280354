package rondo.sim;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;
import rondo.config.InvalidKey;
import rondo.config.Key;
import rondo.config.Node;
import rondo.config.Records;
import rondo.model.BuiltInPlant;
import rondo.model.Plant;
import rondo.model.Signal;

/**
 * A plant as seen through sensors and actuators that can fail. It adds a measured signal for each
 * actuator whose real position is asked for.
 */
final class Instruments extends BuiltInPlant {
  /** The faults that take no figure, and their end. */
  private enum State {
    OK,
    STUCK,
    NAN
  }

  /**
   * A sensor's faults that do, in the signal's unit.
   *
   * @param drift per second
   * @param noise the standard deviation
   */
  private record SensorKeys(
      @Nullable Double stuckAt,
      @Key(byDefault = "0") double drift,
      @Key(byDefault = "0", min = 0) double noise) {}

  private record ActuatorKeys(double stuckAt) {}

  private final Plant plant;
  private final long seed;
  private final Map<Integer, Integer> positionOf = new HashMap<>();
  private final Map<Integer, DoubleUnaryOperator> failedSensors = new HashMap<>();

  /** What each stuck actuator has been told. */
  private final Map<Integer, Double> unheeded = new HashMap<>();

  private long nowNs;

  /** {@code readbacks} gives, for each new signal, the manipulated signal that it measures. */
  Instruments(Plant plant, Map<String, String> readbacks, long seed) {
    this.plant = plant;
    this.seed = seed;
    signals.addAll(plant.signals());
    readbacks.forEach(
        (name, of) -> {
          String key = "readbacks." + name;
          int actuator = Signals.find(signals, Signal.Role.MANIPULATED, of, key);
          Signal moved = signals.get(actuator);
          var position = new Signal(name, moved.unit(), Signal.Role.MEASURED, moved.range());
          positionOf.put(Signals.add(signals, position, key), actuator);
        });
  }

  /** Checks a fault of a sensor, and gives what starts it in place of any earlier one. */
  Runnable sensorFault(String name, Node fault, boolean canBeNan) {
    int sensor = Signals.find(signals, Signal.Role.MEASURED, name, "");
    if (fault instanceof Node.Scalar) {
      State state = Records.read(fault, State.class);
      InvalidKey.require(
          state != State.NAN || canBeNan, "", "only a float can be NaN; use {stuck_at: VALUE}");
      return state == State.OK
          ? () -> failedSensors.remove(sensor)
          : () -> stick(sensor, state == State.NAN ? Double.NaN : read(sensor));
    }
    SensorKeys keys = Records.read(fault, SensorKeys.class);
    InvalidKey.require(
        !fault.asMap().isEmpty(), "", "give stuck, nan or ok; or stuck_at, drift or noise");
    return () -> {
      long startNs = nowNs;
      failedSensors.put(
          sensor,
          sound ->
              Objects.requireNonNullElse(keys.stuckAt(), sound)
                  + keys.drift() * (double) (nowNs - startNs) / 1e9
                  + keys.noise() * gaussian(sensor));
    };
  }

  private void stick(int sensor, double reading) {
    failedSensors.put(sensor, sound -> reading);
  }

  /** A function of the time, so that how often a sensor is read changes nothing. */
  private double gaussian(int sensor) {
    long stream = new SplittableRandom(seed * signals.size() + sensor).nextLong();
    return new SplittableRandom(stream ^ nowNs).nextGaussian();
  }

  /** Checks a fault of an actuator, and gives what starts it. */
  Runnable actuatorFault(String name, Node fault) {
    int actuator = Signals.find(signals, Signal.Role.MANIPULATED, name, "");
    Runnable stick = () -> unheeded.put(actuator, read(actuator));
    if (!(fault instanceof Node.Scalar)) {
      double position = Records.read(fault, ActuatorKeys.class).stuckAt();
      return () -> {
        stick.run();
        plant.write(actuator, position);
      };
    }
    State state = Records.read(fault, State.class);
    InvalidKey.require(state != State.NAN, "", "give stuck, ok or {stuck_at: VALUE}");
    return state == State.STUCK ? stick : () -> free(actuator);
  }

  private void free(int actuator) {
    Double command = unheeded.remove(actuator);
    if (command != null) {
      plant.write(actuator, command);
    }
  }

  @Override
  public void advanceTo(long timeNs) {
    plant.advanceTo(timeNs);
    nowNs = timeNs;
  }

  @Override
  public long nextLatchNs() {
    return plant.nextLatchNs();
  }

  /** A stuck actuator's own signal still shows its command, as an output register does. */
  @Override
  public double read(int signal) {
    double sound =
        unheeded.getOrDefault(signal, plant.read(positionOf.getOrDefault(signal, signal)));
    return failedSensors.getOrDefault(signal, value -> value).applyAsDouble(sound);
  }

  @Override
  public void write(int signal, double value) {
    if (unheeded.containsKey(signal)) {
      unheeded.put(signal, signals.get(signal).range().clamp(value));
    } else {
      plant.write(signal, value);
    }
  }

  @Override
  public void change(Node parameters) {
    plant.change(parameters);
  }
}
