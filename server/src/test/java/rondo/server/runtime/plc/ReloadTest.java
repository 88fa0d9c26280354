package rondo.server.runtime.plc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rondo.config.Example;
import rondo.config.Node;
import rondo.server.platform.time.ManualClock;
import rondo.server.runtime.command.Outcome.Verdict;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.tag.Mode;
import rondo.server.runtime.tag.Tag;
import rondo.server.testing.Bench;
import rondo.server.testing.FakePlc;
import rondo.server.testing.Rondo;

class ReloadTest {
  private static final String OTHER =
      "tags.Other={device: plc, address: 'holding:10', type: float32, range: [0, 100], fail_safe: 9}";
  private static final String SECOND =
      "loops.second={period: 1s, start_mode: auto, bind: {Valve: Other}, controller: {type: puppet}}";

  @Test
  void anEditedModelFileRebuildsItsLoopButANewCommentDoesNot(@TempDir Path folder)
      throws IOException {
    Path example = Path.of("..", "config", "wood-berry");
    Path model = Files.copy(example.resolve("column.yaml"), folder.resolve("column.yaml"));
    Node server = new Example(example, null, List.of()).server();
    var clock = new ManualClock(0);
    Plc plc = new Plc(server, folder, clock, clock);

    Files.writeString(model, "# checked\n" + Files.readString(model));
    assertThat(plc.reload(server, () -> {})).contains("new or changed: 0");
    Files.writeString(model, Files.readString(model).replace("gain: 12.8", "gain: 13"));
    assertThat(plc.reload(server, () -> {})).contains("new or changed: 1");
    assertThat(plc.reload(server, () -> {})).contains("new or changed: 0");
  }

  @Test
  void anUntouchedLoopMissesNoStepWhileOthersComeAndGoOnItsDevice() {
    try (var bench = new Bench()) {
      Loop main = bench.run(1500).loop;
      List<Tag> tags = bench.plc.table().all();
      bench.reload(OTHER, SECOND, "tags.Temp.alarms={hi: 250}").run(2000);
      assertThat(bench.device.holding.getFloat(20)).isEqualTo(60);
      assertThat(bench.plc.alarms()).containsOnlyKeys(bench.tag("Tags.Temp"));
      bench.reload("tags.Other=null", "loops.second=null").run(2000);
      assertThat(bench.device.holding.getFloat(20)).isEqualTo(9);

      assertThat(bench.plc.loops()).containsExactly(main);
      assertThat(bench.plc.table().all()).isEqualTo(tags);
      assertThat(bench.puppet().steps).isEqualTo(6);
      assertThat(main.tags().overruns.value()).isZero();
      assertThat(bench.device.writes).containsOnly(60f, 9f);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "tags.Valve.fail_safe=101 | within the tag's range",
        "loops.main.controller.type=pdi | did you mean 'pid'",
        "web.port=1234 | changes only at a restart"
      })
  void aBadFileChangesNothing(String mistake, String message) {
    try (var bench = new Bench()) {
      List<Tag> tags = bench.run(500).plc.table().all();
      assertThatThrownBy(() -> bench.reload(OTHER, SECOND, "tags.Target.initial=70", mistake))
          .hasMessageContaining(message);
      assertThat(bench.plc.table().all()).isEqualTo(tags);
      assertThat(bench.run(2000).device.writes).containsExactly(60f, 60f, 60f);
    }
  }

  @Test
  void aChangedLoopKeepsItsModeTuningStateAndRateLimit() {
    try (var bench = new Bench("loops.main.start_mode=manual", "tags.Valve.rate_limit=10")) {
      bench.run(0).write("Loops.main.Tuning.factor", 2);
      bench.write("Tags.Target", 45);
      bench.puppet().learned[1] = 7;
      bench.request(Mode.AUTO).run(1200);
      bench.reload(
          "loops.main.shed_after=1", "tags.Target.description=new", "tags.Valve.fail_safe=6");
      assertThat(bench.mode()).isEqualTo(Mode.AUTO);
      assertThat(bench.loop.runDue()).isPositive(); // before the device has read the new tag
      assertThat(bench.run(1000).device.writes).containsExactly(40f, 50f);
      assertThat(bench.run(5000).valve()).isEqualTo(90);
      assertThat(bench.puppet().learned).containsExactly(0, 7);

      bench.reload("loops.main.controller.factor=1.5", "tags.Target.initial=20").run(7000);
      assertThat(bench.valve()).isEqualTo(30);
      bench.device.writes.clear();
      bench.write("Tags.Target", 60);
      bench.run(200).reload("loops.main.shed_after=2").run(0);
      assertThat(bench.valve()).isEqualTo(32); // a fifth of a period's travel
    }
  }

  @Test
  void aReloadEndsNoShedAndNoTrip() {
    try (var bench = new Bench("loops.main.trips.Temp.above=300")) {
      bench.run(0).temp(Double.NaN).run(3000).temp(200).reload("loops.main.shed_after=4");
      assertThat(bench.run(3000).status()).startsWith("Shed: Temp reads as NaN");
      bench.temp(350).run(100).temp(200).reload("loops.main.trips=null");
      assertThat(bench.run(3000).status()).startsWith("Tripped");
    }
  }

  @Test
  void anOutputThatMovesToAnotherPlaceIsLeftFailSafeInTheOldOne() {
    try (var bench = new Bench();
        var other = new FakePlc()) {
      bench.run(500).reload("tags.Valve.address=holding:10").run(1500);
      assertThat(List.of(bench.valve(), bench.device.holding.getFloat(20)))
          .containsExactly(5f, 60f);
      bench.reload("devices.plc.port=" + other.port()).run(1500);
      assertThat(bench.device.holding.getFloat(20)).isEqualTo(5);
      assertThat(other.holding.getFloat(20)).isEqualTo(60);
    }
  }

  @Test
  void anOuterLoopStaysInAutoWhileItsInnerLoopIsChanged() {
    try (var bench =
        new Bench(
            "tags.Goal={initial: 201}",
            "loops.outer={period: 1s, start_mode: auto, bind: {measurement: Temp, setpoint: Goal, output: Target}, controller: {type: pid, gain: 1}}")) {
      Tag outer = bench.run(2000).tag("Loops.outer.ActualMode");
      long since = outer.sample().epochMillis();
      bench.reload("loops.main.shed_after=4").run(2000);
      assertThat(outer.sample().epochMillis()).isEqualTo(since);
      assertThat(bench.request(Mode.OFF).run(100).tag("Loops.outer.ActualMode").value())
          .isEqualTo(1);
    }
  }

  @Test
  void theSchedulerStartsAndEndsLoopsWithEachReload() {
    try (var bench = new Bench();
        var unused = bench.schedule()) {
      bench.reload(OTHER, SECOND, "loops.second.period=100ms", "loops.second.shed_after=9999");
      Rondo.eventually(() -> bench.skip(10).device.holding.getFloat(20) == 60);
      bench.reload("loops.second=null");
      Rondo.eventually(() -> bench.device.holding.getFloat(20) == 9);
      assertThat(bench.write("Tags.Other", 1).verdict()).isEqualTo(Verdict.READ_ONLY);
    }
  }
}
