package rondo.server.tools.bench;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * What one run measured. As JSON, its keys are these names in snake case.
 *
 * @param latenessMs from a loop's release to the start of its step; a skipped release is only an
 *     overrun
 * @param latencyMs from an input leaving the device to the output computed from it arriving there
 * @param longestGapMs between two writes of one output, as the device saw them
 * @param earlyOverruns those from the start to the end of the settling
 * @param cpuCores the server's CPU time over the time that passed
 * @param residentMegabytes the most that the server held since its start; null if unknown
 * @param firstOutputSeconds from the server's start, with an empty data folder
 */
public record Figures(
    int version,
    int loops,
    double periodMs,
    double scanMs,
    double computationMs,
    @Nullable Integer priority,
    List<Integer> cpus,
    double durationSeconds,
    @Nullable Spread latenessMs,
    @Nullable Spread latencyMs,
    double longestGapMs,
    long runs,
    long overruns,
    long earlyOverruns,
    long notifications,
    double cpuCores,
    @Nullable Double residentMegabytes,
    double firstOutputSeconds,
    String machine,
    List<String> warnings) {

  static final int VERSION = 1;

  record Spread(long count, double median, double p99, double worst) {
    /** Null if nothing was recorded. */
    static @Nullable Spread of(Histogram us) {
      return us.getTotalCount() == 0
          ? null
          : new Spread(
              us.getTotalCount(),
              us.getValueAtPercentile(50) / 1e3,
              us.getValueAtPercentile(99) / 1e3,
              us.getMaxValue() / 1e3);
    }
  }

  public String json() throws IOException {
    return new ObjectMapper()
        .setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
        .writerWithDefaultPrettyPrinter()
        .writeValueAsString(this);
  }

  public String table() {
    return String.format(
        Locale.ROOT,
        """
                             median        p99      worst
        Lateness, ms     %s
        Latency, ms      %s

        Overruns         %d, against %d steps in %.1f s; %d while starting and settling
        Longest gap      %.1f ms between two writes of an output
        Subscriber       %.0f values a second
        CPU              %.2f of a core
        Memory           %s
        First output     %.1f s after the start
        Machine          %s

        %s""",
        row(latenessMs),
        row(latencyMs),
        overruns,
        runs,
        durationSeconds,
        earlyOverruns,
        longestGapMs,
        notifications / durationSeconds,
        cpuCores,
        residentMegabytes == null ? "unknown" : Math.round(residentMegabytes) + " MB resident",
        firstOutputSeconds,
        machine,
        verdict());
  }

  private static String row(@Nullable Spread ms) {
    return ms == null
        ? "nothing arrived"
        : String.format(Locale.ROOT, "%10.3f %10.3f %10.3f", ms.median, ms.p99, ms.worst);
  }

  /** A lost input or an expired write is no overrun, but it leaves a gap of over two periods. */
  @JsonProperty
  boolean held() {
    return overruns == 0 && longestGapMs <= 2 * periodMs;
  }

  private String verdict() {
    if (!held()) {
      return "Deadlines were missed. Try a longer period or fewer loops"
          + (priority == null ? ", or --priority 50." : ".");
    }
    return "Every deadline was held once the server had settled. Rare stalls show only in a long run."
        + (earlyOverruns == 0
            ? ""
            : "\nSome were missed while it started, and three in a row would shed a loop: see shed_after.");
  }
}
