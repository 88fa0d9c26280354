package rondo.process.rfr;

import java.util.List;
import java.util.stream.Stream;
import rondo.model.Signal;

/** The signals that the plant and the controllers' models share. */
final class RfrSignals {
  static final Signal COUNT = Signal.measured("HalfCycleCount", "", 0, Double.POSITIVE_INFINITY);
  static final Signal FORWARD = Signal.measured("FlowForward", "", 0, 1);
  static final Signal OUTLET = Signal.measured("OutletConcentration", "mol/m3", 0, 0.02);

  /** From end A to end B. They are fixed in space, and do not mirror with the flow. */
  static final List<Signal> THERMOCOUPLES =
      Stream.of("ThermalA", "FaceA", "CatalystA", "CatalystB", "FaceB", "ThermalB")
          .map(place -> Signal.measured("Temp" + place, "K", 250, 1200))
          .toList();

  private RfrSignals() {}

  static List<Signal> inputs(RfrParameters p) {
    return List.of(
        Signal.manipulated("HeaterPower", "W", 0, p.heaterMax()),
        Signal.manipulated("DilutionRate", "", p.dilutionMin(), 1));
  }
}
