package rondo.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rondo.config.ConfigException;
import rondo.config.Example;
import rondo.config.Yaml;

/** Faults, the watchdog and the permit, on the reactor. */
class FaultsTest {
  private static final String WATCHDOG = "plant.watchdog={timeout: 25s, safe: {HeaterPower: 7}}";

  private static PlantSetup setup(String... overrides) {
    var options =
        new ArrayList<>(List.of("plant.modbus.port=0", "plant.parameters.cells_per_monolith=16"));
    options.addAll(List.of(overrides));
    return PlantSetup.load(new Example(Path.of("../config/rfr"), null, options));
  }

  private static Simulation with(String event, String... overrides) {
    return play(setup(overrides).simulation(), event);
  }

  private static Simulation play(Simulation plant, String event) {
    plant.play(Yaml.parse(event, "event"));
    return plant;
  }

  private static double at(Simulation plant, double seconds, String signal) {
    plant.advanceTo((long) (seconds * 1e9));
    return plant.snapshot()[plant.indexOf(signal)];
  }

  private static void write(Simulation plant, String signal, double value) {
    plant.write(Map.of(plant.indexOf(signal), value));
  }

  @Test
  void aSensorSticksDriftsOrFailsAndThenRecovers() {
    Simulation sound = setup().simulation();
    Simulation plant = with("sensor: {TempFaceA: stuck, TempFaceB: {drift: 0.5}, OutletTemp: nan}");
    double first = at(sound, 0, "TempFaceA");
    assertThat(at(plant, 60, "TempFaceA"))
        .isEqualTo(first)
        .isNotEqualTo(at(sound, 60, "TempFaceA"));
    assertThat(at(plant, 60, "TempFaceB")).isEqualTo(at(sound, 60, "TempFaceB") + 30);
    assertThat(at(plant, 60, "OutletTemp")).isNaN();
    play(plant, "sensor: {TempFaceA: ok, TempFaceB: ok, OutletTemp: ok}");
    assertThat(plant.snapshot()).isEqualTo(sound.snapshot());
  }

  @Test
  void noiseHasItsDeviationAndDoesNotDependOnWhoReads() {
    String noise = "sensor: {TempFaceA: {stuck_at: 0, noise: 2}}";
    Simulation plant = with(noise);
    double[] readings =
        IntStream.rangeClosed(1, 2000).mapToDouble(k -> at(plant, k, "TempFaceA")).toArray();
    assertThat(Math.sqrt(Arrays.stream(readings).map(x -> x * x).average().orElseThrow()))
        .isCloseTo(2, within(0.15));
    assertThat(at(with(noise), 7, "TempFaceA")).isEqualTo(readings[6]);
    assertThat(at(with(noise, "scenario.seed=2"), 7, "TempFaceA")).isNotEqualTo(readings[6]);
  }

  @Test
  void aStuckActuatorShowsOnlyInItsReadback() {
    Simulation plant =
        with("actuator: {HeaterPower: {stuck_at: 100}}", "plant.readbacks.Position=HeaterPower");
    write(plant, "HeaterPower", 900);
    assertThat(at(plant, 10, "HeaterPower")).isEqualTo(900);
    assertThat(at(plant, 10, "Position")).isEqualTo(100);
    assertThat(at(play(plant, "actuator: {HeaterPower: ok}"), 10, "Position")).isEqualTo(900);
  }

  @Test
  void theWatchdogIsArmedByABeatAndTripsWhenTheBeatStopsChanging() {
    Simulation plant = setup(WATCHDOG).simulation();
    write(plant, "HeaterPower", 900);
    assertThat(at(plant, 100, "HeaterPower")).isEqualTo(900);
    write(plant, "Heartbeat", 1);
    assertThat(at(plant, 124, "WatchdogTripped")).isZero();
    write(plant, "Heartbeat", 1);
    assertThat(plant.nextNs()).isEqualTo(125_000_000_000L);
    assertThat(at(plant, 125, "HeaterPower")).isEqualTo(7);
    assertThat(at(plant, 125, "WatchdogTripped")).isOne();

    write(plant, "HeaterPower", 50);
    assertThat(at(plant, 200, "HeaterPower")).isEqualTo(50);
    write(plant, "Heartbeat", 2);
    assertThat(at(plant, 200, "WatchdogTripped")).isZero();
    assertThat(at(plant, 300, "HeaterPower")).isEqualTo(7);
  }

  @Test
  void aScenarioTakesAndGrantsThePermit() {
    Simulation plant =
        setup(
                "plant.permit={}",
                "scenario.events=[{at: 5s, permit: false}, {at: 9s, permit: true}]")
            .simulation();
    assertThat(DoubleStream.of(4, 5, 9).map(time -> at(plant, time, "Permit")))
        .containsExactly(1.0, 0.0, 1.0);
  }

  @Test
  void theLinkHoldsRepliesBackOrDropsItsConnections() throws IOException {
    PlantSetup setup = setup();
    byte[] request = HexFormat.of().parseHex("000100000006010300000001");
    try (var listener = new ModbusListener(setup);
        var socket = new Socket(InetAddress.getLoopbackAddress(), listener.port())) {
      play(setup.simulation(), "link: {delay: 200ms}");
      long sentNs = System.nanoTime();
      socket.getOutputStream().write(request);
      assertThat(socket.getInputStream().readNBytes(11)).hasSize(11);
      assertThat(System.nanoTime() - sentNs).isGreaterThanOrEqualTo(200_000_000);

      play(setup.simulation(), "link: dropped");
      assertThat(socket.getInputStream().read()).isEqualTo(-1);
      try (var another = new Socket(InetAddress.getLoopbackAddress(), listener.port())) {
        assertThat(another.getInputStream().read()).isEqualTo(-1);
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "scenario.events=[{at: 1h, sensor: {HotSpotTemp: stuck}}] | unknown measured signal",
        "scenario.events=[{at: 1h, sensor: {HalfCycleCount: nan}}] | only a float",
        "scenario.events=[{at: 1h, sensor: {TempFaceA: {noise: -1}}}] | at least 0",
        "scenario.events=[{at: 1h, actuator: {HeaterPower: nan}}] | give stuck, ok",
        "scenario.events=[{at: 1h, link: droped}] | did you mean 'dropped'",
        "scenario.events=[{at: 1h, permit: false}] | add permit",
        "plant.watchdog={timeout: 1s, safe: {HeaterPower: -1}} | must be within 0 to 3000",
        "plant.readbacks.TempFaceA=HeaterPower | already a signal",
        "plant.opcua.nodes.HotSpotTemp=s=Hot | unknown signal",
        "plant.opcua.nodes.TempFaceB=s=TempFaceA | another signal"
      })
  void aMistakeIsRefusedBeforeTheRun(String override, String mend) {
    assertThatThrownBy(() -> setup(override))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(mend);
  }
}
