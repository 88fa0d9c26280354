package rondo.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExampleTest {
  @TempDir Path folder;

  @BeforeEach
  void writeFiles() throws IOException {
    Files.writeString(
        folder.resolve("server.yaml"), "version: 1\ncontroller: {type: pid, gain: 2, reset: 3}\n");
    Files.writeString(
        folder.resolve("scenarios.yaml"),
        """
        version: 1
        default: child
        scenarios:
          base: {duration: 1min, set: {server.controller: {gain: 5}}, events: [{at: 10s, every: 20s, plant: {k: 1}}]}
          child: {extends: base, seed: 4, set: {server.controller.reset: 6}}
          other: {set: {server.controller: {type: ilc, lead: 1}}}
          ring: {extends: ring}
        """);
  }

  private Map<String, String> controller(String scenario, String... options) {
    var values = new HashMap<String, String>();
    new Example(folder, scenario, List.of(options))
        .server()
        .get("controller")
        .asMap()
        .forEach((key, node) -> values.put(key, ((Node.Scalar) node).text()));
    return values;
  }

  @Test
  void overridesAddUpFromTheParentToTheCommandLine() {
    assertThat(controller("child")).isEqualTo(Map.of("type", "pid", "gain", "5", "reset", "6"));
    assertThat(controller("child", "server.controller.gain=9", "server.controller.reset=null"))
        .isEqualTo(Map.of("type", "pid", "gain", "9"));
  }

  @Test
  void aChangedTypeReplacesItsBlock() {
    assertThat(controller("other")).isEqualTo(Map.of("type", "ilc", "lead", "1"));
    assertThat(controller(null, "server.controller.type=ilc")).isEqualTo(Map.of("type", "ilc"));
  }

  @Test
  void aScenarioInheritsAndRepeatsItsEvents() {
    Scenario scenario = new Example(folder, "child", List.of()).scenario();
    assertThat(scenario.seed()).isEqualTo(4);
    assertThat(scenario.timeline())
        .extracting(at -> at.atNs() / 1_000_000_000)
        .containsExactly(10L, 30L, 50L);
  }

  @Test
  void aFaultIsPlacedWhereTheValueWasWritten() {
    Node server = new Example(folder, "child", List.of("server.extra.key=1")).server();
    assertThat(server.originOf("controller.reset").toString()).contains("scenarios.yaml:5");
    assertThat(server.originOf("extra")).hasToString("--set server.extra.key");
  }

  @Test
  void mistakesAreNamed() throws IOException {
    assertThatThrownBy(() -> controller("chlid")).hasMessageContaining("did you mean 'child'");
    assertThatThrownBy(() -> controller("ring")).hasMessageContaining("without end");
    assertThatThrownBy(() -> controller(null, "gain=1"))
        .hasMessageContaining("starts with server.");
    Files.writeString(folder.resolve("server.yaml"), "version: 2\n");
    assertThatThrownBy(() -> controller(null)).hasMessageContaining("only version 1");
  }
}
