package rondo.server.tools.bench;

import java.time.Duration;
import rondo.control.BuiltInAlgorithm;
import rondo.control.BuiltInController;
import rondo.control.Context;
import rondo.control.Controller;
import rondo.control.Diagnostic;
import rondo.control.Scan;
import rondo.server.platform.time.Clock;
import rondo.server.platform.time.SystemClock;

/**
 * A controller that only keeps a core busy, as a large optimisation would. The server under test
 * gets it as a plugin; no other knows of it.
 */
public final class Busy extends BuiltInAlgorithm<Busy.Settings> {
  record Settings(Duration step) {}

  public Busy() {
    super("busy", Settings.class);
  }

  @Override
  public Controller<Settings> create(Settings settings, Context context) {
    return new PowerIteration(settings);
  }

  /** x ← Hx / ‖Hx‖∞ with the Hilbert matrix H. Each round leaves a vector of garbage. */
  private static final class PowerIteration extends BuiltInController<Settings> {
    private static final int SIZE = 256;

    private final Diagnostic eigenvalue = declaration.number("Eigenvalue", "");
    private final Clock stopwatch = new SystemClock();
    private final double[][] hilbert = new double[SIZE][SIZE];

    PowerIteration(Settings settings) {
      super(settings);
      for (int i = 0; i < SIZE * SIZE; i++) {
        hilbert[i / SIZE][i % SIZE] = 1.0 / (1 + i / SIZE + i % SIZE);
      }
    }

    @Override
    public void step(Scan scan) {
      long endNs = stopwatch.nowNs() + settings.step().toNanos();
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
    public void track(Scan scan) {}

    @Override
    public void restart() {}
  }
}
