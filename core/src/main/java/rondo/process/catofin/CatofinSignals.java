package rondo.process.catofin;

import java.util.List;
import java.util.stream.IntStream;
import rondo.model.Signal;

/** The signals that the plant and the controller's model share. */
final class CatofinSignals {
  static final List<Signal> AIR =
      List.of(
          Signal.manipulated("AirFlow", "t/h", 120, 240),
          Signal.manipulated("AirTemp", "degC", 620, 750));
  static final List<Signal> BED = temperatures("BedTemp", CatofinParameters.THERMOCOUPLES);
  static final List<Signal> END = temperatures("EndTemp", 2);
  static final Signal COUNT = Signal.measured("CycleCount", "", 1, Double.POSITIVE_INFINITY);

  private CatofinSignals() {}

  static Signal cycleTime(CatofinParameters p) {
    return Signal.measured("CycleTime", "s", 0, p.dehydTimeSeconds() + p.regenTimeSeconds());
  }

  private static List<Signal> temperatures(String name, int count) {
    return IntStream.rangeClosed(1, count)
        .mapToObj(i -> Signal.measured(name + i, "degC", 400, 850))
        .toList();
  }
}
