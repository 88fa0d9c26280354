package rondo.control.imc;

import java.util.List;
import java.util.Optional;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import rondo.Turns;
import rondo.config.Records;
import rondo.control.ClosedLoop;
import rondo.control.Configured;
import rondo.control.Context;
import rondo.control.Controller;
import rondo.model.SampledModel;
import rondo.model.Signal;

/** A step on the reactor with its exact tangents, and with forward differences in their place. */
@State(Scope.Thread)
public class ImcBenchmark {
  /** The same model, left with the default {@link SampledModel#linearise}. */
  private record Differenced(SampledModel model) implements SampledModel {
    @Override
    public double sampleSeconds() {
      return model.sampleSeconds();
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
      return model.sensors();
    }

    @Override
    public Optional<Signal> counter() {
      return model.counter();
    }

    @Override
    public double[] initialState() {
      return model.initialState();
    }

    @Override
    public void step(double[] x, double[] u, double[] d, double[] y) {
      model.step(x, u, d, y);
    }

    @Override
    public double[] measure(double[] readings) {
      return model.measure(readings);
    }
  }

  /**
   * Whether the differences run the nominal trajectory afresh at each step, or keep it as we do.
   */
  @Param({"plain", "kept"})
  public String variant;

  private ClosedLoop exact;
  private ClosedLoop differenced;
  private ClosedLoop loop;

  @Setup
  public void build() {
    exact = new ClosedLoop("rfr", "high-inlet");
    differenced = new ClosedLoop("rfr", "high-inlet");
    ImcSettings settings = Records.read(exact.block().without("type"), ImcSettings.class);
    SampledModel model =
        Context.of(10).model(SampledModel.class, settings.model(), settings.parameters());
    differenced.harness =
        differenced.harnessOf(
            new Configured<>(
                new ImcAlgorithm(), settings, new LinearisedImc(settings, new Differenced(model))));
  }

  @Setup(Level.Invocation)
  public void sense(Turns turns) {
    loop = turns.ours ? exact : differenced;
    if (!turns.ours && variant.equals("plain")) {
      Controller<?> controller = loop.harness.controller();
      controller.restore(controller.save().orElseThrow()); // the trajectory is not saved
    }
    loop.sense();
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
