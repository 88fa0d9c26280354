package rondo.server.app;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import rondo.server.runtime.command.Caller;
import rondo.server.runtime.command.Outcome;
import rondo.server.runtime.command.Role;
import rondo.server.runtime.plc.Plc;
import rondo.server.testing.FakePlc;
import rondo.server.testing.Rondo;
import rondo.server.testing.SharedServer;

class ServerTest {
  private final SharedServer shared = SharedServer.get();
  private final FakePlc device = shared.device;
  private final Plc plc = shared.plc;
  private final Server server = shared.server;

  ServerTest() throws IOException {}

  private void awaitValve(float value) {
    Rondo.eventually(() -> device.holding.getFloat(0) == value);
  }

  @Test
  void controlStopsAndStartsAgainWhileThePortsStayOpen() throws Exception {
    for (int target : new int[] {70, 80}) {
      shared.http("api/write", "{'path': 'Tags.Target', 'value': " + target + "}");
      awaitValve(target);

      assertThat(server.stopControl("this server stands by")).isEmpty();
      assertThat(device.holding.getFloat(0)).isEqualTo(5);
      int requests = device.requests.size();
      assertThat(shared.http("health", "")).contains("\"stopped\"", "this server stands by");
      assertThat(shared.http("api/write", "{'path': 'Tags.Target', 'value': 1}"))
          .contains("this server stands by");
      assertThat(device.requests).hasSize(requests);

      server.startControl();
      awaitValve(target);
      assertThat(shared.http("health", "")).contains("\"ok\"");
      assertThat(shared.http("metrics", "")).contains("rondo_device_connected{device=\"plc\"} 1");
    }
  }

  @Test
  void reloadIsACommandForEngineersThatSaysWhyItWasRefused() throws Exception {
    String reload = "{'path': 'Server.Reload', 'value': true}";
    var operator = new Caller("o", Role.OPERATOR, "");
    assertThat(
            server
                .commands()
                .write(operator, Map.of(plc.table().get("Server.Reload"), 1.0))
                .join()
                .verdict())
        .isEqualTo(Outcome.Verdict.DENIED);
    shared.file = shared.file.replace("tags:", "tags:\n  A: {inital: 1}");
    assertThat(shared.http("api/write", reload)).contains("server.yaml:7", "'initial'");
    shared.file = shared.file.replace("inital", "initial");
    shared.http("api/write", reload);
    assertThat(plc.table().get("Server.ReloadStatus").sample().detail())
        .isEqualTo("reloaded; loops untouched: 1, new or changed: 0, removed: 0");
    shared.http("api/write", "{'path': 'Tags.A', 'value': 2}");
    assertThat(plc.table().get("Tags.A").value()).isEqualTo(2);
  }
}
