package rondo.model.equations;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.simple.SimpleMatrix;
import rondo.expression.Graph;
import rondo.expression.Program;
import rondo.model.ContinuousModel;
import rondo.model.SampledModel;
import rondo.model.Signal;

/** A model file as a controller's model. */
final class EquationModel implements ContinuousModel {
  private final Equations equations;
  private final ModelFile file;
  private final double[] initialState;
  private final Program f;
  private final Program h;
  private final Program partials;
  private final Integrator integrator;

  /** The programs' arguments: x, u, d. */
  private final double[] z;

  EquationModel(Equations equations, double[] initialState) {
    this.equations = equations;
    this.initialState = initialState;
    file = equations.file;
    int[] arguments = equations.arguments;
    Graph graph = equations.graph;
    f = graph.compile(arguments, equations.f);
    h = graph.compile(arguments, equations.h);
    partials =
        graph.compile(
            arguments, graph.jacobian(Equations.join(equations.f, equations.h), arguments));
    integrator = equations.integrator(arguments, equations.f);
    z = new double[arguments.length];
  }

  @Override
  public List<Signal> states() {
    return ModelFile.signals(file.states(), Signal.Role.TRUTH);
  }

  @Override
  public List<Signal> inputs() {
    return ModelFile.signals(file.inputs(), Signal.Role.MANIPULATED);
  }

  @Override
  public List<Signal> disturbances() {
    return ModelFile.signals(file.disturbances(), Signal.Role.MEASURED);
  }

  @Override
  public List<Signal> outputs() {
    return file.outputSignals();
  }

  @Override
  public double[] initialState() {
    return initialState.clone();
  }

  @Override
  public double[] initialInputs() {
    return ModelFile.initial(file.inputs());
  }

  @Override
  public double[] initialDisturbances() {
    return ModelFile.initial(file.disturbances());
  }

  @Override
  public void rates(double[] x, double[] u, double[] d, double[] dxdt) {
    f.evaluate(at(x, u, d), dxdt);
  }

  @Override
  public void observe(double[] x, double[] d, double[] y) {
    h.evaluate(at(x, d), y);
  }

  @Override
  public void advance(double[] x, double[] u, double[] d, double seconds) {
    integrator.advance(at(x, u, d), seconds);
    System.arraycopy(z, 0, x, 0, x.length);
  }

  @Override
  public Jacobians jacobians(double[] x, double[] u, double[] d) {
    int n = x.length;
    int rows = n + equations.h.length;
    int firstD = n + u.length;
    var all = new DMatrixRMaj(rows, z.length);
    partials.evaluate(at(x, u, d), all.data);
    return new Jacobians(
        block(all, 0, n, 0, n),
        block(all, 0, n, n, firstD),
        block(all, 0, n, firstD, z.length),
        block(all, n, rows, 0, n),
        block(all, n, rows, firstD, z.length));
  }

  /** Unlike EJML's own, this block may have no columns. */
  private static SimpleMatrix block(DMatrixRMaj all, int top, int bottom, int left, int right) {
    var block = new DMatrixRMaj(bottom - top, right - left);
    for (int i = top; i < bottom; i++) {
      System.arraycopy(
          all.data, all.getIndex(i, left), block.data, block.getIndex(i - top, 0), right - left);
    }
    return SimpleMatrix.wrap(block);
  }

  @Override
  public LieDerivatives lieDerivatives(int[] orders) {
    Graph graph = equations.graph;
    IntStream.Builder wanted = IntStream.builder();
    for (int i = 0; i < orders.length; i++) {
      int[] y = {equations.h[i]};
      wanted.add(y[0]);
      for (int k = 0; k < orders[i]; k++) {
        y = graph.derivatives(y, equations.x, equations.f); // dy/dt = ∂y/∂x f
        wanted.add(y[0]);
      }
      Arrays.stream(graph.jacobian(y, equations.u)).forEach(wanted);
    }
    int[] results = wanted.build().toArray();
    Program program = graph.compile(equations.arguments, results);
    double[] values = new double[results.length];
    int[] r = orders.clone();
    return (x, u, d, y, gain) -> {
      program.evaluate(at(x, u, d), values);
      for (int i = 0, next = 0; i < r.length; next += r[i++] + 1 + u.length) {
        System.arraycopy(values, next, y[i], 0, r[i] + 1);
        System.arraycopy(values, next + r[i] + 1, gain[i], 0, u.length);
      }
    };
  }

  @Override
  public SampledModel sampled(double sampleSeconds) {
    return new SampledEquations(this, equations, sampleSeconds);
  }

  private double[] at(double[] x, double[] u, double[] d) {
    System.arraycopy(u, 0, z, x.length, u.length);
    return at(x, d);
  }

  private double[] at(double[] x, double[] d) {
    System.arraycopy(x, 0, z, 0, x.length);
    System.arraycopy(d, 0, z, z.length - d.length, d.length);
    return z;
  }
}
