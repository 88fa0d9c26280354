package acme;

import java.util.*;
import rondo.config.*;
import rondo.model.*;

public final class Oven implements ProcessType {
  public record Parameters(@Key(byDefault = "5min", unit = "s", above = 0) double lagSeconds) {}

  public String name() { return "acme-oven"; }
  public <M> Optional<M> model(Class<M> kind, Node keys) { return Optional.empty(); } // offer a SampledModel for mpc

  public Plant plant(Node keys, long seed) {
    return new Plant() {
      private final double[] values = {0, 20};
      private Parameters parameters = Records.read(keys, Parameters.class);
      private long nowNs;

      public List<Signal> signals() {
        return List.of(Signal.manipulated("Heater", "%", 0, 100), Signal.measured("Temperature", "degC", 0, 300));
      }
      public void advanceTo(long timeNs) {
        double steady = 20 + 2 * values[0];
        values[1] = steady + (values[1] - steady) * Math.exp((nowNs - timeNs) / 1e9 / parameters.lagSeconds());
        nowNs = timeNs;
      }
      public double read(int signal) { return values[signal]; }
      public void write(int signal, double value) { values[signal] = signals().get(signal).range().clamp(value); }
      public void change(Node changed) { parameters = Records.read(changed, Parameters.class); }
    };
  }
}
