package rondo.process.rfr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rondo.config.Records;
import rondo.config.Yaml;
import rondo.model.Plant;
import rondo.model.Signal;

class RfrPlantTest {
  private static final long SECOND = 1_000_000_000;

  private static Plant plant(String parameters, long seed) {
    return new RfrProcess().plant(Yaml.parse("{" + parameters + "}", "test"), seed);
  }

  private static Plant held(double power, double alpha, double feed, String more, long seconds) {
    Plant plant =
        plant(
            "inlet_half_width: 0, temperature_noise: 0, analyser_noise: 0, inlet_mean: "
                + feed
                + ", "
                + more,
            1);
    plant.write(0, power);
    plant.write(1, alpha);
    plant.advanceTo(seconds * SECOND);
    return plant;
  }

  private static double read(Plant plant, String name) {
    return plant.read(plant.signals().stream().map(Signal::name).toList().indexOf(name));
  }

  /** Figures from an independent implementation of the same equations. */
  @ParameterizedTest
  @CsvSource({
    "520, 0.95, 2e-3, 550, 10, 366.6, 452.7, 497.0, 476.4, 549.5, 309.1, 2.218e-5",
    "520, 0.95, 2e-3, 550, 3600, 399.4, 469.0, 493.6, 460.5, 507.1, 315.4, 7.77e-5",
    "0, 0.96, 17e-3, 550, 600, 430.6, 573.4, 570.8, 567.0, 591.9, 318.8, 5.44e-6",
    "0, 0.96, 17e-3, 550, 10800, 579.0, 776.1, 768.1, 761.7, 789.4, 351.9, 1.459e-6",
    "0, 1, 2e-3, 550, 1800, 358.3, 400.5, 412.8, 396.5, 417.0, 306.2, 1.682e-3",
    "1500, 1, 0, 293.15, 600, 314.4, 374.2, 434.3, 361.4, 512.8, 295.7, 0"
  })
  void meetsTheCheckValues(
      double power,
      double alpha,
      double feed,
      double peak,
      long seconds,
      double thermalA,
      double faceA,
      double catalystA,
      double faceB,
      double hotSpot,
      double outletTemp,
      double outlet) {
    Plant plant = held(power, alpha, feed, "initial_peak_temperature: " + peak, seconds);
    assertThat(
            Stream.of(
                    "TempThermalA",
                    "TempFaceA",
                    "TempCatalystA",
                    "TempFaceB",
                    "HotSpotTemp",
                    "OutletTemp")
                .mapToDouble(name -> read(plant, name))
                .toArray())
        .containsExactly(
            new double[] {thermalA, faceA, catalystA, faceB, hotSpot, outletTemp}, within(1.0));
    assertThat(read(plant, "OutletConcentration")).isCloseTo(outlet, within(0.03 * outlet));
  }

  @Test
  void energyBalancesOncePeriodic() {
    Plant plant = held(520, 0.95, 2e-3, "cells_per_monolith: 30", 30_000);
    double rc = 1.204 * 1005;
    double rise =
        4.37e6 * (0.95 * 2e-3 - read(plant, "OutletConcentration")) / rc
            + 520 / (100.0 / 3600 * rc);
    assertThat(read(plant, "OutletTemp") - 293.15).isCloseTo(rise, within(0.01));
  }

  @Test
  void valuesChangeOnlyAtAReversalHoweverTimeIsCut() {
    Plant whole = plant("cells_per_monolith: 16", 3);
    Plant cut = plant("cells_per_monolith: 16", 3);
    double atStart = read(cut, "TempFaceA");
    cut.advanceTo(10 * SECOND - 1);
    assertThat(read(cut, "TempFaceA")).isEqualTo(atStart);
    for (long time = 10 * SECOND; time <= 130 * SECOND; time += SECOND / 4) {
      cut.advanceTo(time);
    }
    whole.advanceTo(130 * SECOND);
    assertThat(read(cut, "TempFaceA")).isEqualTo(read(whole, "TempFaceA")).isNotEqualTo(atStart);
    assertThat(read(cut, "HalfCycleCount")).isEqualTo(13);
    assertThat(read(cut, "FlowForward")).isZero();
    assertThat(cut.nextLatchNs()).isEqualTo(140 * SECOND);
  }

  @ParameterizedTest
  @CsvSource({"200,47", "16,5", "60,6", "100,13"})
  void theTimeStepFollowsTheGrid(int cells, int steps) {
    String model =
        cells == 200 ? "" : ", heat_transfer_coefficient: 45.6, solid_heat_capacity: 945";
    assertThat(
            new Reactor(
                    Records.read(
                        "{cells_per_monolith: " + cells + model + "}", RfrParameters.class))
                .steps)
        .isEqualTo(steps);
  }

  @Property(tries = 20, seed = "1")
  void theExactTangentAgreesWithCentralDifferences(@ForAll long seed) {
    var random = new Random(seed);
    var model =
        new RfrModel(
            new Reactor(
                Records.read(
                    "{cells_per_monolith: 16, bypass_pollutant_fraction: 0.4}",
                    RfrParameters.class)));
    double[] x = model.initialState();
    double[] u = {random.nextDouble(3000), random.nextDouble(0.3, 1)};
    double[] d = {random.nextDouble(0.02)};
    double[] dx = random.doubles(x.length, -5, 5).toArray();
    double[] du = {random.nextDouble(-500, 500), random.nextDouble(-0.1, 0.1)};
    double[] dd = {random.nextDouble(-1e-3, 1e-3)};
    double[][] ends = new double[2][];
    double[][] outputs = new double[2][2];
    for (int side = 0; side < 2; side++) {
      double h = side == 0 ? 1e-4 : -1e-4;
      ends[side] = IntStream.range(0, x.length).mapToDouble(i -> x[i] + h * dx[i]).toArray();
      model.step(
          ends[side],
          new double[] {u[0] + h * du[0], u[1] + h * du[1]},
          new double[] {d[0] + h * dd[0]},
          outputs[side]);
    }
    double[] dy = new double[2];
    model.linearise(x, u, d).propagate(dx, du, dd, dy);
    assertThat(dx)
        .containsExactly(
            IntStream.range(0, x.length)
                .mapToDouble(i -> (ends[0][i] - ends[1][i]) / 2e-4)
                .toArray(),
            within(1e-6));
    assertThat(dy[0]).isCloseTo((outputs[0][0] - outputs[1][0]) / 2e-4, within(1e-11));
    assertThat(dy[1]).isCloseTo((outputs[0][1] - outputs[1][1]) / 2e-4, within(1e-6));
  }
}
