package rondo.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rondo.control.SavedState;
import rondo.server.runtime.plc.Retained;
import rondo.server.services.retention.StateFile;
import rondo.server.testing.NodeScript;
import rondo.server.testing.Rondo;

/** Real processes, killed mid-run as by {@code kill -9}, and started again. */
@SuppressWarnings("try") // a process may only have to be running
class RestartTest {
  private static final String BATCH = "../config/batch";
  private static final String FACE =
      """
      version: 1
      security: {anonymous: operate}
      devices:
        plc: {driver: modbus, host: 127.0.0.1, timeout: 20s}
      tags:
        Face: {device: plc, address: "input:5", type: float32}
        Heater: {device: plc, address: "holding:0", type: float32, range: [0, 3000], fail_safe: 0}
        Goal: {initial: 500}
        Limit: {initial: 600}
        Doomed: {initial: 0}
      loops:
        face:
          period: 200ms
          start_mode: auto
          resume: auto
          bind: {measurement: Face, setpoint: Goal, output: Heater}
          controller: {type: pid, gain: 2, integral_time: 30s}
        doomed:
          period: 1s
          bind: {measurement: Face, setpoint: Limit, output: Doomed}
          controller: {type: pid, gain: 1}
      """;

  private static Rondo serve(Object folder, String port, String... more) throws IOException {
    var arguments =
        new ArrayList<>(
            List.of(
                "serve",
                folder.toString(),
                "--modbus-port",
                port,
                "--opcua-port",
                "0",
                "--http-port",
                "0"));
    arguments.addAll(List.of(more));
    return new Rondo(arguments.toArray(String[]::new));
  }

  @Test
  @Tag("long")
  void eitherSideMayDieAndAReloadOrAnAcknowledgedWriteIsNotLost(@TempDir Path folder)
      throws Exception {
    NodeScript.assumeInstalled();
    Path file = Files.writeString(folder.resolve("server.yaml"), FACE);
    var plant = new Rondo("plant", Rondo.RFR, "--modbus-port", "0");
    try (plant) {
      String port = plant.await("127.0.0.1:(\\d+)");
      try (var server = serve(folder, port)) {
        server.await("Loops.face: In control");
        try (var second = serve(folder, port)) {
          assertThat(second.exitStatus()).isEqualTo(2);
          assertThat(second.output()).contains("another server is using this data folder");
        }
        plant.close();
        server.await("Loops.face: Shed: Face is bad");
        try (var again = new Rondo("plant", Rondo.RFR, "--modbus-port", port)) {
          server.await("(?s)Shed: Face is bad.*Loops.face: In control");
          NodeScript.run(
              "follow-reload.js",
              server.await("(opc.tcp://\\S+)"),
              file.toString(),
              String.valueOf(server.handle().pid()),
              server.await("(http://\\S+)/health"));
          assertThat(server.exitStatus()).isEqualTo(128 + 9);

          try (var next = serve(folder, port, "--set", "server.tags.Limit.initial=600")) {
            next.await("Loops.face: In control");
            assertThat(next.output())
                .contains(
                    "Tags.Goal is 555 as retained, not 500 as configured",
                    "Loops.face.Tuning.integral_time is 45 as retained",
                    "Tags.Limit is 600 as configured, not 660 as retained: it is given by --set");
          }
        }
      }
    }
  }

  @Test
  @Tag("long")
  void aBatchLoopResumesWithItsLearningIntact(@TempDir Path data) throws Exception {
    // Batches of 2 s keep the test short. A busy machine may spoil some, but must not shed.
    String loop =
        "server.loops.batch={trigger: {every: 250ms}, shed_after: 9999, controller: {feedback_gain: 2000,"
            + " recipe: [{at: 0s, value: 300}, {at: 2s, value: 300.3}]}}";
    String device = "server.devices.plc={scan: 50ms, timeout: 20s}";
    try (var plant =
        new Rondo(
            "plant",
            BATCH,
            "--modbus-port",
            "0",
            "--set",
            "plant.parameters={batch_time: 2, turnaround_time: 0.5}")) {
      String port = plant.await("127.0.0.1:(\\d+)");
      try (var server =
          serve(BATCH, port, "--data", data.toString(), "--set", loop, "--set", device)) {
        server.await("Loops.batch: In control");
        Rondo.eventually(() -> stored(data, "batches_learned")[0] >= 1);
      }
      double learned = stored(data, "batches_learned")[0];
      double[] errors = stored(data, "rms_errors");
      double[] feedforward = stored(data, "feedforward");
      assertThat(feedforward[feedforward.length / 2]).isPositive();

      try (var server =
          serve(
              BATCH,
              port,
              "--data",
              data.toString(),
              "--set",
              loop,
              "--set",
              device,
              "--set",
              "server.loops.batch.controller.learn=false")) {
        server.await("Loops.batch: the controller goes on from its retained state");
        Rondo.eventually(() -> stored(data, "rms_errors").length > errors.length);
      }
      assertThat(stored(data, "batches_learned")).containsExactly(learned);
      assertThat(stored(data, "feedforward")).containsExactly(feedforward);
      double[] later = stored(data, "rms_errors");
      assertThat(later).startsWith(errors);
      assertThat(later[errors.length])
          .as("the error of the first batch after")
          .isLessThan(errors[0]);
    }
  }

  private static double[] stored(Path data, String array) {
    try {
      for (Retained entry : new StateFile(data.resolve(StateFile.NAME)).load()) {
        SavedState state = entry.state();
        if (state != null) {
          return state.arrays().getOrDefault(array, new double[1]);
        }
      }
      return new double[1];
    } catch (IOException e) {
      throw new IllegalStateException(e);
    }
  }
}
