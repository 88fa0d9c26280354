package rondo.server.tools.replay;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rondo.config.Example;
import rondo.csv.CsvOptions;
import rondo.server.platform.time.SystemClock;
import rondo.server.testing.FakePlc;
import rondo.server.tools.simulate.Pace;
import rondo.server.tools.simulate.ScenarioRunner;
import rondo.server.tools.simulate.Verdict;

/** A cascade on the reactor: a triggered outer loop over a periodic inner one. */
class PlaybackTest {
  private static final String SERVER =
      """
      version: 1
      devices: {plc: {driver: modbus, host: 127.0.0.1, port: %s}}
      tags:
        Count: {device: plc, address: "input:0", type: uint32}
        Face: {device: plc, address: "input:2", type: float32, range: [250, 1200]}
        Catalyst: {device: plc, address: "input:4", type: float32, range: [250, 1200]}
        Outlet: {device: plc, address: "input:6", type: float32, range: [250, 600]}
        HeaterPower: {device: plc, address: "holding:0", type: int16, scale: 0.1, range: [0, 3000], rate_limit: 20, fail_safe: 0}
        Target: {range: [300, 900], initial: 650}
        FaceTarget: {range: [300, 900], initial: 620}
      loops:
        outer:
          period: 10s
          trigger: Count
          start_mode: auto
          resume: auto
          checks: {Catalyst: {rate: 5}}
          bind: {measurement: Catalyst, setpoint: Target, output: FaceTarget}
          controller: {type: pid, gain: 0.3, integral_time: 200s}
        inner:
          period: 4s
          start_mode: auto
          trips: {Outlet: {above: 550}}
          bind: {measurement: Face, setpoint: FaceTarget, output: HeaterPower}
          controller: {type: pid, gain: 4, integral_time: 30s, derivative_time: 3s}
      """;
  private static final String PLANT =
      """
      version: 1
      model: rfr
      modbus: {port: 0}
      parameters: {cells_per_monolith: 16}
      registers:
        HalfCycleCount: {address: "input:0", type: uint32}
        TempFaceA: {address: "input:2", type: float32}
        TempCatalystA: {address: "input:4", type: float32}
        OutletTemp: {address: "input:6", type: float32}
        HeaterPower: {address: "holding:0", type: int16, scale: 0.1}
      """;
  private static final String SCENARIOS =
      """
      version: 1
      scenarios:
        faults:
          duration: 600s
          events:
            - {at: 33s, write: {Target: 670, Loops.inner.Tuning.gain: 5}}
            - {at: 55s, sensor: {TempCatalystA: {stuck_at: 1100}}}
            - {at: 95s, sensor: {TempCatalystA: ok}}
            - {at: 150s, stall: {inner: 6s}}
            - {at: 181s, sensor: {OutletTemp: {stuck_at: 560}}}
            - {at: 211s, sensor: {OutletTemp: ok}}
            - {at: 230s, write: {Loops.inner.Reset: true}, mode: {inner: auto}}
            - {at: 290s, link: dropped}
            - {at: 330s, link: ok}
            - {at: 345s, mode: {inner: auto}}
            - {at: 420s, mode: {outer: shadow}}
            - {at: 465s, mode: {outer: auto}, stall: {outer: 15s}}
            - {at: 520s, sensor: {TempFaceA: {stuck_at: 1400}}}
          expect:
            - {mode: {outer: shed}, from: 55s, to: 100s, when: once}
            - {mode: {outer: auto}, from: 140s, to: 150s}
            - {mode: {inner: shed}, from: 190s, to: 229s}
            - {mode: {inner: auto}, from: 345s, to: 519s}
      """;

  @TempDir static Path folder;

  /** The equipment that server.yaml names. */
  private static final FakePlc REAL = new FakePlc();

  @BeforeAll
  static void simulate() throws IOException {
    Files.writeString(folder.resolve("server.yaml"), SERVER.formatted(REAL.port()));
    Files.writeString(folder.resolve("plant.yaml"), PLANT);
    Files.writeString(folder.resolve("scenarios.yaml"), SCENARIOS);
    var runner =
        new ScenarioRunner(
            new Example(folder, "faults", List.of()), Pace.LOCK_STEP, new SystemClock());
    assertThat(runner.run(folder, share -> {}).verdicts()).hasSize(4).allMatch(Verdict::passed);
  }

  @AfterAll
  static void theConfiguredDeviceWasNeverReached() {
    REAL.close();
    assertThat(REAL.requests).isEmpty();
  }

  private static String replay(
      String file, @Nullable String scenario, boolean fails, String... overrides) {
    var playback =
        new Playback(
            new Example(folder, scenario, List.of(overrides)),
            folder.resolve(file),
            Map.of(),
            CsvOptions.NONE);
    var text = new StringWriter();
    playback.print(new PrintWriter(text));
    assertThat(playback.failed()).as(text.toString()).isEqualTo(fails);
    return text.toString();
  }

  @Test
  void aRunThroughChecksTripsStallsAndALostLinkReplaysExactly() {
    assertThat(replay("trend.csv", "faults", false))
        .containsPattern("FaceTarget: .*the same as the loop proposed then")
        .containsPattern("HeaterPower: .*the same as the loop proposed then")
        .contains("Catalyst changed faster than 5 a second");
  }

  @Test
  void anInnerLoopFollowsTheRecordedSetpointWhateverTheOuterProposes() {
    assertThat(replay("trend.csv", "faults", false, "server.loops.outer.controller.gain=2"))
        .containsPattern("FaceTarget: .*from what the loop proposed then")
        .containsPattern("HeaterPower: .*the same as the loop proposed then");
  }

  @Test
  void aTighterTripShowsWhereItWouldHaveActed() {
    assertThat(replay("trend.csv", "faults", true, "server.loops.inner.trips.Outlet.above=251"))
        .contains("the first at 0 s (Tripped: Outlet read");
  }

  @Test
  void anExportNeedsNoColumnForATripAndATriggerPacesItsLoop() throws IOException {
    Files.writeString(
        folder.resolve("export.csv"),
        """
        time (s),Count,Face,Catalyst,HeaterPower,FaceTarget
        -4,7,600,640,100,620
        0,,,,,
        4,8,1300,,,
        8,,610,,,
        """);
    assertThat(replay("export.csv", null, false))
        .contains(
            "Loop outer: 2 samples, in Shadow.",
            "Loop inner: 4 samples, in Shadow; 1 gave no proposal, the first at 4 s",
            "Face reads outside its range");
  }
}
