package rondo.model.equations;

import java.util.Arrays;
import java.util.List;
import rondo.expression.Graph;
import rondo.expression.Program;
import rondo.model.ContinuousModel;
import rondo.model.LinearStep;
import rondo.model.SampledModel;
import rondo.model.Signal;

/**
 * A model file seen once a sample. Its linearisation is exact, for it integrates the variational
 * equation dδx/dt = A δx + B δu + E δd beside the state.
 */
final class SampledEquations implements SampledModel {
  private final ContinuousModel model;
  private final double sampleSeconds;
  private final Integrator variation;
  private final Program outputVariation;

  SampledEquations(ContinuousModel model, Equations equations, double sampleSeconds) {
    this.model = model;
    this.sampleSeconds = sampleSeconds;
    Graph graph = equations.graph;
    int[] dx = graph.variables(equations.x.length);
    int[] held = graph.variables(equations.u.length + equations.d.length);
    int[] variations = Equations.join(dx, held);
    int[] arguments = Equations.join(equations.x, dx, equations.u, equations.d, held);
    int[] df = graph.derivatives(equations.f, equations.arguments, variations);
    variation = equations.integrator(arguments, Equations.join(equations.f, df));
    outputVariation =
        graph.compile(arguments, graph.derivatives(equations.h, equations.arguments, variations));
  }

  @Override
  public double sampleSeconds() {
    return sampleSeconds;
  }

  @Override
  public List<Signal> inputs() {
    return model.inputs();
  }

  @Override
  public List<Signal> disturbances() {
    return model.disturbances();
  }

  @Override
  public List<Signal> outputs() {
    return model.outputs();
  }

  @Override
  public List<Signal> sensors() {
    return model.outputs();
  }

  @Override
  public double[] initialState() {
    return model.initialState();
  }

  @Override
  public void step(double[] x, double[] u, double[] d, double[] y) {
    model.advance(x, u, d, sampleSeconds);
    model.observe(x, d, y);
  }

  @Override
  public LinearStep linearise(double[] x, double[] u, double[] d) {
    double[] start = x.clone();
    double[] held = join(u, d);
    double[] next = x.clone();
    double[] y = new double[outputs().size()];
    step(next, u, d, y);
    return new LinearStep() {
      @Override
      public double[] nextState() {
        return next;
      }

      @Override
      public double[] outputs() {
        return y;
      }

      @Override
      public void propagate(double[] dx, double[] du, double[] dd, double[] dy) {
        double[] z = join(start, dx, held, du, dd);
        variation.advance(z, sampleSeconds);
        System.arraycopy(z, dx.length, dx, 0, dx.length);
        outputVariation.evaluate(z, dy);
      }
    };
  }

  private static double[] join(double[]... parts) {
    return Arrays.stream(parts).flatMapToDouble(Arrays::stream).toArray();
  }
}
