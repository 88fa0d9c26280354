package rondo.server.tools.simulate;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rondo.config.Example;
import rondo.server.api.trend.Panel;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.tag.Level;
import rondo.server.runtime.tag.Mode;

/** All that a report shows of one run. The trend is empty if it never started. */
public final class RunRecord {
  final Example example;
  final Result result;
  final Trend trend;

  /** By the name of the loop. */
  final Map<String, List<Panel>> panels = new LinkedHashMap<>();

  /** Alarm limits, by the name of the tag. */
  final Map<String, Map<Level, Double>> limits = new HashMap<>();

  RunRecord(Example example, Result result, Trend trend, @Nullable Plc plc) {
    this.example = example;
    this.result = result;
    this.trend = trend;
    if (plc != null) {
      plc.loops().forEach(loop -> panels.put(loop.name(), Panel.of(loop)));
      plc.alarms().forEach((tag, keys) -> limits.put(tag.name(), keys.levels()));
    }
  }

  double[] column(String name) {
    int column = trend.column(name, "");
    return trend.rows().stream().mapToDouble(row -> row[column]).toArray();
  }

  /** A loop's values while it was in one mode, and NaN otherwise. */
  double[] during(Mode mode, String loop, double[] values) {
    double[] modes = column(loop + ".ActualMode");
    return IntStream.range(0, values.length)
        .mapToDouble(i -> modes[i] == mode.number() ? values[i] : Double.NaN)
        .toArray();
  }
}
