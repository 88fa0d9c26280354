package rondo.server.tools.simulate;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.tag.Mode;

/** How a scenario's run came out. Loops are by name. */
public record Result(
    String scenario,
    long seed,
    double plantSeconds,
    double wallSeconds,
    List<Verdict> verdicts,
    Map<String, LoopFigures> loops) {
  /** One loop at the end of a run. The times of its steps are real, in milliseconds. */
  public record LoopFigures(
      Mode mode,
      String status,
      long overruns,
      long steps,
      double medianMs,
      double maxMs,
      double totalMs) {
    static LoopFigures of(Loop loop, double[] stepMs) {
      double[] sorted = Arrays.stream(stepMs).sorted().toArray();
      int n = sorted.length;
      return new LoopFigures(
          Mode.of(loop.tags().actualMode.value()),
          loop.tags().status.text(),
          (long) loop.tags().overruns.value(),
          n,
          n == 0 ? 0 : (sorted[(n - 1) / 2] + sorted[n / 2]) / 2,
          n == 0 ? 0 : sorted[n - 1],
          Arrays.stream(sorted).sum());
    }
  }

  public boolean passed() {
    return verdicts.stream().allMatch(Verdict::passed);
  }
}
