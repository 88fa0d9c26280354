package rondo.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rondo.server.testing.FakePlc;
import rondo.server.testing.Oven;
import rondo.server.testing.Rondo;

/** {@code simulate --no-plant} and {@code probe}, on devices from other code bases. */
class HardwareInTheLoopTest {
  /** A busy machine may miss any number of deadlines, and must not shed for it. */
  private static final String SERVER =
      """
      version: 1
      devices:
        plc: {%s, scan: 20ms, timeout: 30s}
      tags:
        Temp: {device: plc, %s, range: [0, 200]}
        Heater: {device: plc, %s, range: [0, 100], fail_safe: 5}
        Target: {range: [0, 200], initial: 60}
      loops:
        oven:
          period: 50ms
          shed_after: 1000
          bind: {measurement: Temp, setpoint: Target, output: Heater}
          controller: {type: pid, gain: 0.6, integral_time: 0.3s}
      """;

  private static final String SCENARIOS =
      """
      version: 1
      scenarios:
        step:
          duration: 4s
          events:
            - {at: 0s, mode: {oven: auto}}
            - {at: 0.5s, write: {Target: 100}, link: dropped}
          expect:
            - {last: Temp - Target, near: 0, tolerance: 10}
            - {mode: {oven: auto}, from: 1s}
      """;

  @TempDir Path folder;
  private final StringWriter output = new StringWriter();

  private int rondo(String... arguments) {
    output.getBuffer().setLength(0);
    return Main.commandLine()
        .setOut(new PrintWriter(output))
        .setErr(new PrintWriter(output))
        .execute(arguments);
  }

  private void configure(String device, String temp, String heater) throws IOException {
    Files.writeString(folder.resolve("server.yaml"), SERVER.formatted(device, temp, heater));
    Files.writeString(folder.resolve("scenarios.yaml"), SCENARIOS);
  }

  private void configureModbus(int port) throws IOException {
    configure(
        "driver: modbus, host: 127.0.0.1, port: " + port,
        "address: 'input:0', type: float32",
        "address: 'holding:0', type: int16, scale: 0.1");
  }

  private String[] simulation(String... overrides) {
    return Stream.concat(
            Stream.of(
                "simulate", "" + folder, "--real-time", "--no-plant", "--out", folder + "/out"),
            Arrays.stream(overrides).map(override -> "--set=" + override))
        .toArray(String[]::new);
  }

  private void assertControls(Oven oven) throws IOException {
    assertThat(rondo(simulation())).as(output.toString()).isZero();
    assertThat(Double.parseDouble(oven.ask("heater"))).as("left fail-safe").isEqualTo(5);
    assertThat(Files.readAllLines(folder.resolve("out/trend.csv")))
        .hasSizeGreaterThan(3)
        .first()
        .asString()
        .startsWith("time_s,Temp,Heater,Target");
    assertThat(folder.resolve("out/junit.xml")).content().contains("oven stays in Auto from 1s");
  }

  @Test
  void pymodbusIsControlledAndProbed() throws Exception {
    try (var oven = Oven.pymodbus()) {
      configureModbus(oven.port());
      assertControls(oven);

      String url = "modbus://127.0.0.1:" + oven.port();
      assertThat(rondo("probe", url, "--reference", "30119", "--set", "timeout=30s")).isZero();
      assertThat(output.toString())
          .containsPattern("input:118 +30119 +0x8300  <\\s+input:119 +30120 +0x4609")
          .containsPattern("input:118 +float32 +\\S+ +8800.75 ")
          .contains("input:117       int16", "input:119       float64");
      assertThat(rondo("probe", url, "input:499", "--set", "timeout=30s")).isZero();
      assertThat(rondo("probe", url, "input:900", "--set", "timeout=30s")).isEqualTo(1);
      assertThat(output.toString()).contains("input:900 was refused with exception 2");
    }
  }

  @Test
  @Tag("long")
  void nodeOpcUaIsControlledAndProbed() throws Exception {
    try (var oven = Oven.nodeOpcUa(folder.resolve("oven"))) {
      String url = "opc.tcp://127.0.0.1:" + oven.port();
      configure(
          "driver: opcua, url: '" + url + "', namespace: 'urn:test:oven', connect_timeout: 45s",
          "address: s=Temp",
          "address: s=Heater");
      assertControls(oven);

      oven.ask("writes");
      assertThat(rondo("probe", "" + folder, "s=Heater")).isZero();
      assertThat(output.toString()).contains("type    Float", "value   5.0", "access  read, write");
      assertThat(rondo("probe", url, "--set", "timeout=30s")).isZero();
      assertThat(output.toString()).containsPattern("Variable +Temp +nsu=urn:test:oven;s=Temp");
      assertThat(rondo("probe", "" + folder, "s=Absent")).isEqualTo(1);
      assertThat(oven.ask("writes")).isEmpty();
    }
  }

  @Test
  void probingAFolderReadsItsTagsAndWritesNothing() throws IOException {
    try (var device = new FakePlc()) {
      configureModbus(device.port());
      device.inputs.putFloat(0, 21.5f);
      assertThat(rondo("probe", "" + folder, "--set=server.loops.oven.start_mode=auto")).isZero();
      assertThat(output.toString()).containsPattern("Temp +21.5");
      assertThat(device.requests).containsExactly("4:0+2", "3:0+1");
    }
  }

  @Test
  void aFailedExpectationGivesStatusOneAndOneOnTruthIsSkipped() throws IOException {
    try (var device = new FakePlc()) {
      configureModbus(device.port());
      Files.copy(Path.of(Rondo.RFR, "plant.yaml"), folder.resolve("plant.yaml"));
      String expect = "scenario.expect=[{last: Temp, above: 50}, {max: HotSpotTemp, below: 1}]";
      assertThat(rondo(simulation("scenario.duration=0.2s", expect))).isEqualTo(1);
      assertThat(output.toString()).contains("FAIL last of Temp", "skip max of HotSpotTemp");
      assertThat(rondo(simulation(expect.replace("HotSpotTemp", "Tmep")))).isEqualTo(2);
    }
  }

  @Test
  void anInterruptedRunLeavesItsOutputsSafeAndDoesNotPass() throws Exception {
    try (var device = new FakePlc()) {
      configureModbus(device.port());
      try (var run = new Rondo(simulation("scenario.duration=1h"))) {
        Rondo.eventually(() -> device.holding.getShort(0) == 1000);
        assertThat(run.stop()).isNotZero();
      }
      assertThat(device.holding.getShort(0)).isEqualTo((short) 50);
    }
  }
}
