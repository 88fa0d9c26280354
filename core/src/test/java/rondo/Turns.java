package rondo;

import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/**
 * Gives JMH's iterations in turn to our method and to the one it is compared with, so that both
 * meet the same state of the machine. The number of warm-up iterations must be even.
 */
@State(Scope.Thread)
public class Turns {
  public boolean ours;

  @Setup(Level.Iteration)
  public void next() {
    ours = !ours;
  }
}
