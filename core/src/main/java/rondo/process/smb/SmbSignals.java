package rondo.process.smb;

import java.util.List;
import rondo.model.Signal;

/** The signals that the plant and the controller's model share. */
final class SmbSignals {
  static final List<Signal> PURITIES =
      List.of(
          Signal.measured("ExtractPurity", "", 0, 1), Signal.measured("RaffinatePurity", "", 0, 1));
  static final Signal ANALYSIS = Signal.measured("AnalysisIndex", "", -1, Double.POSITIVE_INFINITY);
  static final Signal COUNT = Signal.measured("SwitchCount", "", 0, Double.POSITIVE_INFINITY);

  private SmbSignals() {}

  static Signal phaseTime(SmbParameters p) {
    return Signal.measured("PhaseTime", "s", 0, p.switchSeconds());
  }
}
