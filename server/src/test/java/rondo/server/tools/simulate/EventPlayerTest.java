package rondo.server.tools.simulate;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rondo.config.Records;
import rondo.config.Scenario;
import rondo.config.Yaml;
import rondo.server.platform.time.ManualClock;
import rondo.server.runtime.command.Commands;
import rondo.server.runtime.plc.Plc;

class EventPlayerTest {
  /** Each tank rests only within 1 of the other. */
  private static final String MODEL =
      """
      version: 1
      inputs: {U: {range: [0, 10], initial: 2}, V: {range: [-1, 1], initial: 0}}
      states: {A: {range: [0, 10], initial: 2}, B: {range: [0, 10], initial: 2}}
      derivatives: {A: U - A, B: A + V - B}
      outputs: [A, B]
      """;

  private static final String SERVER =
      """
      tags:
        A: {initial: 2}
        B: {initial: 2}
        U: {range: [0, 10], initial: 2}
        V: {range: [-1, 1], initial: 0}
        ASetpoint: {initial: 2}
        BSetpoint: {initial: 2}
      loops:
        tanks: {period: 0.1s, controller: {type: kanter, model: tanks.yaml, response_times: [2s, 2s]}}
      """;

  @Test
  void theSetpointsOfOneEventAreJudgedTogether(@TempDir Path folder) throws IOException {
    Files.writeString(folder.resolve("tanks.yaml"), MODEL);
    var clock = new ManualClock(0);
    Plc plc = new Plc(Yaml.parse(SERVER, "server"), folder, clock, clock);
    String events =
        "events: [{at: 0s, write: {ASetpoint: 6, BSetpoint: 6}}, {at: 1s, write: {ASetpoint: 6.5, BSetpoint: 2}}]";
    var script = new EventPlayer(Records.read(events, Scenario.class), plc);

    var commands = new Commands(plc.writeTable(), clock);
    script.playUntil(0, commands);
    assertThat(script.refusals()).isEmpty();
    script.playUntil(1_000_000_000, commands);
    assertThat(script.refusals()).hasSize(1).allMatch(one -> one.detail().contains("unreachable"));
    assertThat(plc.table().get("Tags.ASetpoint").value()).isEqualTo(6);
  }
}
