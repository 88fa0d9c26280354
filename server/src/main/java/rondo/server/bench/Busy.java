package rondo.server.bench;

import java.time.Duration;
import rondo.control.Algorithm;
import rondo.control.Context;
import rondo.control.Controller;
import rondo.control.Declaration;
import rondo.control.Diagnostic;
import rondo.control.Scan;
import rondo.server.time.Clock;
import rondo.server.time.SystemClock;

/**
 * A controller that only keeps a core busy, as a large optimisation would. The server under test
 * gets it as a plugin; no other knows of it.
 */
public final class Busy implements Algorithm<Busy.Settings> {
  record Settings(Duration step) {}

  @Override
  public String type() {
    return "busy";
  }

  @Override
  public Class<Settings> settingsType() {
    return Settings.class;
  }

  @Override
  public Controller<Settings> create(Settings settings, Context context) {
    return new PowerIteration(settings.step().toNanos());
  }

  /** x ← Hx / ‖Hx‖∞ with the Hilbert matrix H. Each round leaves a vector of garbage. */
  private static final class PowerIteration implements Controller<Settings> {
    private static final int SIZE = 256;

    private final Declaration declaration = new Declaration();
    private final Diagnostic eigenvalue = declaration.number("Eigenvalue", "");
    private final Clock stopwatch = new SystemClock();
    private final double[][] hilbert = new double[SIZE][SIZE];
    private final long stepNs;

    PowerIteration(long stepNs) {
      this.stepNs = stepNs;
      for (int i = 0; i < SIZE * SIZE; i++) {
        hilbert[i / SIZE][i % SIZE] = 1.0 / (1 + i / SIZE + i % SIZE);
      }
    }

    @Override
    public void step(Scan scan) {
      long endNs = stopwatch.nowNs() + stepNs;
      double[] x = hilbert[0];
      while (stopwatch.nowNs() < endNs) {
        double[] next = new double[SIZE];
        for (int i = 0; i < SIZE; i++) {
          for (int j = 0; j < SIZE; j++) {
            next[i] += hilbert[i][j] * x[j] / x[0];
          }
        }
        x = next;
      }
      scan.report(eigenvalue, x[0]);
    }

    @Override
    public Declaration declaration() {
      return declaration;
    }

    @Override
    public void track(Scan scan) {}

    @Override
    public void restart() {}

    @Override
    public void retune(Settings settings) {}
  }
}
