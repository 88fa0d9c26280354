package rondo.control.mpc;

import static java.util.stream.Collectors.joining;

import java.util.Random;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** A step with 10 inputs, 10 outputs, 5 moves and 60 predictions, on a noisy plant. */
@State(Scope.Thread)
public class MpcBenchmark {
  private static final int SIZE = 10;
  private static final int SAMPLES_PER_SETPOINT = 20;

  /** Whether the outputs have limits. */
  @Param({"free", "limited"})
  public String variant;

  private final Random random = new Random(1);
  private Rig rig;
  private int samples;

  @Setup
  public void build() {
    String settings =
        "horizon: 60s, moves: 5, inputs: {%s}, outputs: {%s}"
            .formatted(
                each("U", "low: -0.5, high: 0.5, rate_limit: 0.05"),
                each("Y", variant.equals("limited") ? "low: -0.8, high: 0.8" : ""));
    rig = new Rig(Rig.square(SIZE, random), 1, settings, "gain_factor: 1.2");
  }

  @Setup(Level.Invocation)
  public void runPlant() {
    rig.run(1, idle -> {});
    for (int i = 0; i < SIZE; i++) {
      rig.loop.put("Y" + i, rig.get("Y" + i));
      if (samples % SAMPLES_PER_SETPOINT == 0) {
        rig.loop.put("Y" + i + "Setpoint", random.nextDouble(-1.2, 1.2));
      }
    }
    samples++;
  }

  @Benchmark
  public void step() {
    rig.loop.auto();
  }

  private static String each(String prefix, String keys) {
    return IntStream.range(0, SIZE)
        .mapToObj(i -> prefix + i + ": {" + keys + "}")
        .collect(joining(", "));
  }
}
