package rondo.server.api.opcua;

import static rondo.server.api.opcua.Requests.require;

import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.structured.AggregateConfiguration;
import org.jspecify.annotations.Nullable;
import rondo.server.runtime.tag.Quality;
import rondo.server.services.history.Point;

/** How doubtful points count in an aggregate (Part 13, 4.2.1.2). */
record Aggregation(boolean uncertainIsBad, int percentBad, int percentGood) {
  static final Aggregation DEFAULT = new Aggregation(true, 100, 100);

  static Aggregation of(@Nullable AggregateConfiguration asked) throws UaException {
    if (asked == null || asked.getUseServerCapabilitiesDefaults()) {
      return DEFAULT;
    }
    int bad = asked.getPercentDataBad().intValue();
    int good = asked.getPercentDataGood().intValue();
    if (bad == 0 && good == 0) {
      return DEFAULT; // as a client leaves it when it fills in nothing
    }
    require(bad <= 100 && good <= 100 && good >= 100 - bad, StatusCodes.Bad_AggregateInvalidInputs);
    return new Aggregation(asked.getTreatUncertainAsBad(), bad, good);
  }

  static boolean isUncertain(Point point) {
    return point.quality() == Quality.OUT_OF_RANGE;
  }

  /** Whether a value may be drawn from it. */
  boolean isUsable(Point point) {
    return point.isGood() || (isUncertain(point) && !uncertainIsBad);
  }

  /** By the shares of good and bad points (5.4.3.2). */
  long status(int good, int uncertain, int bad) {
    long all = (long) good + uncertain + bad;
    if (100L * good >= percentGood * all) {
      return StatusCode.GOOD.value();
    }
    return 100L * (bad + (uncertainIsBad ? uncertain : 0)) >= percentBad * all
        ? StatusCode.BAD.value()
        : StatusCodes.Uncertain_DataSubNormal;
  }
}
