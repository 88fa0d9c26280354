package rondo.control;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** A controller's steps in Auto, through a scenario over and over. The plant is not timed. */
@State(Scope.Thread)
public class ScenarioBenchmark {
  /** EXAMPLE/SCENARIO. */
  @Param("rfr/load-steps")
  public String variant;

  private ClosedLoop loop;

  @Setup(Level.Invocation)
  public void sense() {
    if (loop == null || loop.hasEnded()) {
      String[] names = variant.split("/", 2);
      loop = new ClosedLoop(names[0], names[1]);
    }
    for (loop.sense(); !loop.auto; loop.sense()) {
      loop.control();
      loop.actuate();
    }
  }

  @Benchmark
  public void step() {
    loop.control();
  }

  @TearDown(Level.Invocation)
  public void actuate() {
    loop.actuate();
  }
}
