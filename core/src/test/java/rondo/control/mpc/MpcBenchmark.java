package rondo.control.mpc;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.management.ManagementFactory;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Prints the CPU time of a step. It runs only when named: {@code -Dtest=MpcBenchmark}. */
class MpcBenchmark {
  @ParameterizedTest
  @ValueSource(strings = {"", "low: -0.8, high: 0.8"})
  void tenByTenWithFiveMovesAndSixtyPredictions(String outputLimits) {
    var random = new Random(1);
    String settings =
        "horizon: 60s, moves: 5, inputs: {%s}, outputs: {%s}"
            .formatted(
                each("U", "low: -0.5, high: 0.5, rate_limit: 0.05"), each("Y", outputLimits));
    var rig = new Rig(Rig.square(10, random), 1, settings, "gain_factor: 1.2");
    var cpu = ManagementFactory.getThreadMXBean();
    DoubleStream.Builder millis = DoubleStream.builder();
    for (int round = 0; round < 150; round++) {
      IntStream.range(0, 10)
          .forEach(i -> rig.loop.put("Y" + i + "Setpoint", random.nextDouble(-1.2, 1.2)));
      rig.run(
          20,
          loop -> {
            long startNs = cpu.getCurrentThreadCpuTime();
            loop.auto();
            millis.add((cpu.getCurrentThreadCpuTime() - startNs) / 1e6);
          });
    }
    double[] sorted = millis.build().skip(1000).sorted().toArray();
    assertThat(sorted).hasSize(2000);
    System.out.printf(
        "mpc {%s}: median %.3f ms, 99 %% %.3f ms, worst %.3f ms%n",
        outputLimits, sorted[1000], sorted[1980], sorted[1999]);
  }

  private static String each(String prefix, String keys) {
    return IntStream.range(0, 10)
        .mapToObj(i -> prefix + i + ": {" + keys + "}")
        .collect(Collectors.joining(", "));
  }
}
