package rondo.control.twodof;

import java.util.List;
import rondo.config.Key;
import rondo.config.Node;

/**
 * Settings of {@code two-dof}. Each list has a value for each pair of an output and an input.
 *
 * @param responseTimes ε
 * @param disturbanceGains K, in input units per output unit
 * @param integralTimeSeconds of the disturbance loop; 0 for none
 * @param modelInputMin a floor on the model's inputs; empty for their ranges
 */
record TwoDofSettings(
    String model,
    Node parameters,
    @Key(unit = "s", above = 0, max = 1e9, online = true) List<Double> responseTimes,
    @Key(online = true) List<Double> disturbanceGains,
    @Key(byDefault = "0", unit = "s", min = 0, online = true) double integralTimeSeconds,
    List<Double> modelInputMin,
    List<Double> modelInputMax) {}
