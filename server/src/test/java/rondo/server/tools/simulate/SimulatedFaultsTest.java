package rondo.server.tools.simulate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rondo.config.ConfigException;
import rondo.config.Example;
import rondo.server.app.Lifetime;
import rondo.server.platform.time.ManualClock;
import rondo.server.platform.time.SystemClock;
import rondo.server.testing.FakePlc;

/** The reactor under a PID, against the simulator's process and its faults. */
class SimulatedFaultsTest {
  private static final String SERVER =
      """
      version: 1
      devices:
        plc: {%s, timeout: 2s}
      tags:
        Count: {device: plc, address: "%s", type: uint32}
        Face: {device: plc, address: "%s", type: float32, range: [250, 1200]}
        Heater: {device: plc, address: "%s", type: int16, scale: 0.1, range: [0, 3000], fail_safe: 0}
        Target: {range: [300, 900], initial: 600}
      loops:
        bed:
          period: 10s
          trigger: Count
          start_mode: auto
          bind: {measurement: Face, setpoint: Target, output: Heater}
          controller: {type: pid, gain: 2, integral_time: 60s}
      """;

  private static final String PLANT =
      """
      version: 1
      model: rfr
      parameters: {cells_per_monolith: 16}
      registers:
        HalfCycleCount: {address: "input:0", type: uint32}
        TempFaceA: {address: "input:2", type: float32}
        HeaterPower: {address: "holding:0", type: int16, scale: 0.1}
      """;

  private static final String SCENARIOS =
      """
      version: 1
      scenarios:
        faults:
          duration: 500s
          events:
            - {at: 20s, sensor: {TempFaceA: {noise: 3, drift: 0.1}}, actuator: {HeaterPower: stuck}}
            - {at: 50s, actuator: {HeaterPower: ok}, link: {delay: 1s}}
            - {at: 100s, link: {delay: 3s}}
            - {at: 150s, link: ok}
            - {at: 170s, mode: {bed: auto}}
            - {at: 200s, link: dropped}
            - {at: 250s, link: ok}
            - {at: 270s, mode: {bed: auto}}
            - {at: 300s, sensor: {TempFaceA: nan}}
            - {at: 350s, sensor: {TempFaceA: ok}}
            - {at: 370s, mode: {bed: auto}}
          expect:
            - {mode: {bed: auto}, to: 110s}
            - {mode: {bed: shed}, from: 130s, to: 160s}
            - {mode: {bed: auto}, from: 170s, to: 210s}
            - {mode: {bed: shed}, from: 200s, to: 250s, when: once}
            - {mode: {bed: auto}, to: 300s, when: last}
            - {mode: {bed: shed}, from: 320s, to: 360s}
            - {max: Heater, from: 330s, to: 360s, at_most: 0}
            - {mode: {bed: shed}, from: 370s, when: never}
      """;

  @TempDir Path folder;

  /** The equipment that server.yaml names. */
  private final FakePlc real = new FakePlc();

  private Example example(boolean opcUa, String... overrides) throws IOException {
    Files.writeString(
        folder.resolve("server.yaml"),
        opcUa
            ? SERVER.formatted(
                "driver: opcua, url: 'opc.tcp://127.0.0.1:%s', namespace: 'urn:rondo:plant', security_policy: basic256sha256, user: apc, password_file: absent"
                    .formatted(real.port()),
                "s=HalfCycleCount",
                "s=TempFaceA",
                "s=HeaterPower")
            : SERVER.formatted(
                "driver: modbus, host: 127.0.0.1, port: " + real.port(),
                "input:0",
                "input:2",
                "holding:0"));
    Files.writeString(folder.resolve("plant.yaml"), PLANT + "modbus: {port: 0}");
    Files.writeString(folder.resolve("scenarios.yaml"), SCENARIOS);
    return new Example(folder, "faults", List.of(overrides));
  }

  @AfterEach
  void theConfiguredDeviceWasNeverReached() {
    real.close();
    assertThat(real.requests).isEmpty();
  }

  private Result run(Example example, Pace pace, String out) throws IOException {
    return new ScenarioRunner(example, pace, new SystemClock())
        .run(folder.resolve(out), share -> {});
  }

  @Test
  @Tag("long")
  void faultsShedAndEndAndGiveTheSameTrendOverEitherProtocol() throws IOException {
    for (String protocol : List.of("modbus", "opcua")) {
      assertThat(run(example(protocol.equals("opcua")), Pace.LOCK_STEP, protocol).verdicts())
          .hasSize(8)
          .allMatch(Verdict::passed);
    }
    assertThat(folder.resolve("opcua/trend.csv"))
        .hasSameTextualContentAs(folder.resolve("modbus/trend.csv"));
  }

  @Test
  void aModeThatDoesNotHoldFailsAndSaysWhen() throws IOException {
    String expect = "scenario.expect=[{mode: {bed: auto}}, {mode: {bed: off}, when: once}]";
    assertThat(run(example(false, expect), Pace.LOCK_STEP, "out").verdicts())
        .noneMatch(Verdict::passed)
        .extracting(Verdict::detail)
        .containsExactly("Shed at 125s", "Auto at 500s");
  }

  private static LockStep lockStep(Example example) {
    return new LockStep(
        example, Lifetime.OnSignal.CUT_SHORT, new ManualClock(0), new SystemClock());
  }

  @Test
  void aDeviceThatCannotBePointedAtTheSimulatorIsRefusedAndNeverReached() throws IOException {
    Example example = example(false, "server.devices.line={driver: wire}");
    for (Pace pace : List.of(Pace.LOCK_STEP, Pace.REAL_TIME)) {
      assertThatThrownBy(() -> run(example, pace, "out"))
          .isInstanceOf(ConfigException.class)
          .hasMessageContainingAll("devices.line", "cannot stand in for wire");
    }
  }

  @Test
  void aRunningPlantCanBeDisturbed() throws IOException {
    try (var lockStep = lockStep(example(false))) {
      lockStep.simulator.play("{sensor: {TempFaceA: {stuck_at: 444}}}");
      assertThatThrownBy(
              () -> lockStep.simulator.play("{link: dropped, sensor: {TempFace: stuck}}"))
          .hasMessageContaining("did you mean 'TempFaceA'");
      lockStep.jumpTo(0);
      assertThat(lockStep.plc.table().get("Tags.Face").value()).isEqualTo(444);
    }
  }

  @Test
  void inRealTimeTheSimulatorKeepsToTheWallClock() throws IOException {
    Example example =
        example(
            false,
            "plant.parameters.half_cycle=0.2",
            "server.loops.bed={period: 0.2s, shed_after: 1000}",
            "server.devices.plc={scan: 20ms, timeout: 30s}",
            "scenario={duration: 2s, events: [], expect: [{max: Count, between: [1, 10]}, {min: HotSpotTemp, above: 500}]}");
    Result result = run(example, Pace.REAL_TIME, "out");
    assertThat(result.verdicts()).hasSize(2).allMatch(Verdict::passed);
    assertThat(result.wallSeconds()).isGreaterThan(2);
    assertThat(result.loops().get("bed").steps()).isPositive();
  }

  @Test
  void aRunningPlantShowsItsPresentParameters() throws IOException {
    Example example = example(false, "scenario.events=[{at: 5s, plant: {inlet_mean: 0.004}}]");
    assertThat(new PlantDescription(example).disturbable()).containsExactly("inlet_mean");
    try (var lockStep = lockStep(example)) {
      lockStep.jumpTo(0);
      assertThat(lockStep.simulator.parameter("inlet_mean")).isEmpty();
      lockStep.jumpTo(5_000_000_000L);
      assertThat(lockStep.simulator.parameter("inlet_mean")).isEqualTo("0.004");
    }
  }
}
