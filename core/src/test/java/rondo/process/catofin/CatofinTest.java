package rondo.process.catofin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rondo.config.Node;
import rondo.config.Records;
import rondo.config.Yaml;
import rondo.math.Rows;
import rondo.model.CyclicModel;
import rondo.model.Plant;
import rondo.model.Signal;

class CatofinTest {
  private static final long SECOND = 1_000_000_000;
  private static final double[] AIR = {180, 690};

  private static Node node(String parameters) {
    return Yaml.parse("{" + parameters + "}", "test");
  }

  private static CyclicModel model(String parameters) {
    return new CatofinProcess().model(CyclicModel.class, node(parameters)).orElseThrow();
  }

  private static double read(Plant plant, String name) {
    return plant.read(plant.signals().stream().map(Signal::name).toList().indexOf(name));
  }

  /** Figures from an independent implementation of the same equations, on 200 cells. */
  @ParameterizedTest
  @CsvSource({
    "180, 690, 300, 564.12 567.94 571.79 575.29 578.42 580.50, 0.0238, 0.300, 0.941",
    "180, 690, 660, 557.16 550.29 553.41 558.19 563.04 566.49, 0.0231, 0, 0",
    "180, 690, 1200, 678.90 634.61 592.99 569.09 563.63 565.30, 0.0002, , ",
    "180, 690, 7500, 590.25 606.76 608.78 604.04 599.69 598.61, 0.0683, 0.451, 0.900",
    "180, 690, 7800, 558.88 565.91 573.46 577.98 579.88 580.79, 0.0921, , ",
    "180, 690, 8400, 681.95 651.62 624.47 609.47 605.59 605.44, 0.0000, , ",
    "220, 720, 3600, 717.28 698.31 671.73 651.98 647.58 649.84, 0.0000, , "
  })
  void thePlantMeetsTheCheckValues(
      double flow,
      double temp,
      long seconds,
      String bed,
      double coke,
      @Nullable Double conversion,
      @Nullable Double selectivity) {
    Plant plant = new CatofinProcess().plant(node("thermocouple_noise: 0"), 1);
    plant.write(0, flow);
    plant.write(1, temp);
    plant.advanceTo(seconds * SECOND);
    assertThat(IntStream.rangeClosed(1, 6).mapToDouble(i -> read(plant, "BedTemp" + i)).toArray())
        .containsExactly(
            Stream.of(bed.split(" ", -1)).mapToDouble(Double::parseDouble).toArray(), within(0.3));
    assertThat(read(plant, "MeanCoke")).isCloseTo(coke, within(0.001));
    if (conversion != null && selectivity != null) {
      assertThat(read(plant, "Conversion")).isCloseTo(conversion, within(0.003));
      assertThat(read(plant, "Selectivity")).isCloseTo(selectivity, within(0.003));
    }
  }

  @Test
  void theEndOfRegenerationIsLatchedUntilTheNext() {
    Plant plant = new CatofinProcess().plant(node(""), 1);
    plant.advanceTo(1199 * SECOND);
    assertThat(
            Stream.of("EndTemp1", "Phase", "CycleCount", "CycleTime")
                .map(name -> read(plant, name)))
        .containsExactly(600.0, 1.0, 1.0, 1199.0);
    plant.advanceTo(1260 * SECOND);
    assertThat(Stream.of("Phase", "CycleCount", "CycleTime").map(name -> read(plant, name)))
        .containsExactly(0.0, 2.0, 60.0);
    assertThat(read(plant, "TrueEndTemp1")).isCloseTo(678.9, within(0.3));
    assertThat(read(plant, "EndTemp1") - read(plant, "TrueEndTemp1"))
        .isNotZero()
        .isBetween(-1.0, 1.0);
    assertThat(read(plant, "BedTemp1")).isLessThan(670);
  }

  @Property(tries = 20, seed = "1")
  void finiteVolumesConserveEnergyCarbonAndHydrogen(@ForAll long seed) {
    var random = new Random(seed);
    CatofinParameters p = Records.read(node(""), CatofinParameters.class);
    int n = 5 + random.nextInt(100);
    var bed = new FiniteVolumeBed(p, n);
    double[] x =
        DoubleStream.concat(random.doubles(n, 550, 720), random.doubles(n, 0, 0.1)).toArray();
    var propane = new Propane(p);
    propane.restart();
    double carbonIn = propane.carbonFlow();
    double hydrogenIn = propane.hydrogenFlow();
    double laid = cokeFlow(bed, x, propane);
    assertThat(propane.carbonFlow() + laid).isCloseTo(carbonIn, within(1e-9));
    assertThat(propane.hydrogenFlow()).isCloseTo(hydrogenIn, within(1e-9));
    var air = new Air(p, 180, 690);
    double burnt = -cokeFlow(bed, x, air);
    assertThat(air.carbonFlow()).isCloseTo(burnt, within(1e-9));
  }

  /** M mean dc/dt, after checking that J(0) − J(1) = M mean(cs dT/dt + h_C dc/dt). */
  private static double cokeFlow(Bed bed, double[] x, Gas gas) {
    gas.restart();
    double in = gas.enthalpyFlow(gas.inletTemp);
    double[] dx = new double[x.length];
    bed.derivative(x, gas, dx);
    double kg = bed.p.bedMass() / bed.n;
    double coke = kg * Arrays.stream(dx, bed.n, dx.length).sum();
    double stored = kg * bed.p.bedHeatCapacity() * Arrays.stream(dx, 0, bed.n).sum();
    assertThat(in - gas.enthalpyFlow(x[bed.n - 1]))
        .isCloseTo(stored + Gas.H_COKE * coke, within(1e-3));
    return coke;
  }

  @Test
  void theCollocationModelMeetsItsCheckValues() {
    CyclicModel model = model("");
    double[] x = model.startState(AIR);
    double[][] gain = new double[x.length][2];
    for (int t = 0; t < 140; t++) {
      CyclicModel.Transition step = model.linearise(x, AIR, t % 20);
      x = step.next;
      gain = Rows.times(step.a, gain, 0);
      for (int i = 0; t >= 130 && i < x.length; i++) {
        gain[i][0] += step.b[i][0];
        gain[i][1] += step.b[i][1];
      }
    }
    assertThat(Arrays.copyOf(x, 6))
        .containsExactly(
            new double[] {678.45, 650.34, 629.00, 614.53, 608.31, 607.68}, within(0.3));
    assertThat(gain[0][0]).isCloseTo(0.284, withinPercentage(3));
    assertThat(gain[1][0]).isCloseTo(0.392, withinPercentage(3));
    assertThat(gain[0][1]).isCloseTo(0.842, withinPercentage(3));
    assertThat(gain[1][1]).isCloseTo(0.495, withinPercentage(3));
  }

  @ParameterizedTest
  @CsvSource({"collocation, 15, 18", "finite-volume, 1.5, 2.5"})
  void twentyCellsAreAFarBetterModelThanSixPoints(String kind, double least, double most) {
    CyclicModel model = model("controller_model: " + kind);
    Plant plant = new CatofinProcess().plant(node("thermocouple_noise: 0"), 1);
    double[] x = model.startState(AIR);
    double worst = 0;
    for (int t = 0; t < 140; t++) {
      x = model.linearise(x, AIR, t % 20).next;
      plant.advanceTo((t + 1) * 60L * SECOND);
      for (int i = 0; t >= 120 && i < 6; i++) {
        worst =
            Math.max(
                worst,
                Math.abs(
                    Rows.dot(model.outputMatrix()[i], x, 0) - read(plant, "BedTemp" + (i + 1))));
      }
    }
    assertThat(worst).isBetween(least, most);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "regen_time: 630 | whole number of samples",
        "sample_time: 5s | at most 100 samples",
        "thermocouple_positions: [0.4, 0.2, 0.5, 0.6, 0.7, 1] | increasing order",
        "thermocouple_positions: [0.2, 0.4, 0.5, 0.6, 0.7, 0.9] | at the outlet"
      })
  void aModelThatCannotBeBuiltIsRefused(String parameters, String reason) {
    assertThatThrownBy(() -> model(parameters)).hasMessageContaining(reason);
  }
}
