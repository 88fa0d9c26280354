package rondo.server.services.scada;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rondo.server.platform.time.ManualClock;
import rondo.server.runtime.tag.Mode;
import rondo.server.runtime.tag.Quality;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.runtime.tag.TagTable;
import rondo.server.services.alarm.Alarm;
import rondo.server.services.alarm.Alarms;
import rondo.server.services.alarm.Rules;
import rondo.server.services.history.Span;
import rondo.server.testing.Bench;
import rondo.server.testing.FakePlc;
import rondo.server.testing.Rondo;

class SystemAlarmsTest {
  @TempDir Path data;

  private static List<String> active(ScadaServices scada) {
    scada.alarms().update();
    return scada.alarms().retained().stream().filter(Alarm::active).map(Alarm::id).toList();
  }

  @Test
  void aLostDeviceIsOneAlarmHoweverManyTagsItHas() {
    try (var bench = new Bench("tags.Temp.alarms={hi: 300}", "tags.Spare.alarms={lo: -1}");
        var scada = bench.scada(data)) {
      bench.run(2000);
      assertThat(active(scada)).isEmpty();
      assertThat(scada.alarms().retained()).isEmpty();
      bench.device.behaviour = FakePlc.Behaviour.HANG_UP;
      bench.run(5000);
      assertThat(active(scada))
          .containsExactly("Loops.main.FailSafeOwed", "Loops.main.Shed", "Devices.plc.Lost");
      assertThat(scada.alarms().find("Loops.main.Shed").orElseThrow().message()).contains("Temp");
      bench.device.behaviour = FakePlc.Behaviour.NORMAL;
      bench.run(10_000).temp(Double.NaN).run(200);
      assertThat(active(scada)).containsExactly("Loops.main.Shed", "Tags.Temp.BadReading");
    }
  }

  @Test
  void anAlarmOnTheListSaysWhenItsReadingIsLostAndTheStoreKeepsThat() throws IOException {
    try (var bench = new Bench("tags.Temp.alarms={hi: 100}", "tags.Spare.alarms={lo: -1}");
        var scada = bench.scada(data)) {
      bench.run(1000).device.behaviour = FakePlc.Behaviour.HANG_UP;
      bench.run(5000);
      assertThat(active(scada)).contains("Tags.Temp.Limit");
      assertThat(scada.events().retained())
          .filteredOn(alarm -> alarm.source().equals("Tags.Temp"))
          .extracting(Alarm::quality)
          .containsExactly(Quality.NO_CONNECTION);
      bench.device.behaviour = FakePlc.Behaviour.NORMAL;
      bench.run(10_000);
      scada.alarms().update();
      var told = new ArrayList<String>();
      scada.events().alarms(Span.ALL, alarm -> told.add(alarm.id() + " " + alarm.quality()));
      assertThat(told)
          .filteredOn(one -> one.startsWith("Tags."))
          .containsExactly(
              "Tags.Temp.Limit GOOD", "Tags.Temp.Limit NO_CONNECTION", "Tags.Temp.Limit GOOD");
    }
  }

  @Test
  void aValveThatDoesNotFollowAlarmsUntilItDoes() {
    try (var bench = new Bench("tags.Valve.readback=Spare");
        var scada = bench.scada(data)) {
      bench.run(4000);
      assertThat(active(scada)).isEmpty();
      bench.run(2000);
      assertThat(active(scada)).containsExactly("Loops.main.OutputFault");
      bench.device.inputs.putFloat(8, 57);
      bench.run(200);
      assertThat(active(scada)).isEmpty();
    }
  }

  @Test
  void anOverrunClearsAfterTenStepsOnTime() {
    try (var bench = new Bench();
        var scada = bench.scada(data)) {
      bench.run(2000).skip(2100).run(0);
      assertThat(active(scada)).containsExactly("Loops.main.Overrun");
      bench.run(8000);
      assertThat(active(scada)).containsExactly("Loops.main.Overrun");
      bench.run(3000);
      assertThat(active(scada)).isEmpty();
    }
  }

  @Test
  void aDamagedStoreIsAnAlarmAndStopsNothing() throws IOException {
    Path file = Files.writeString(data.resolve("history.db"), "not a database ".repeat(100));
    try (var bench = new Bench();
        var scada = bench.scada(data)) {
      assertThat(bench.run(2000).mode()).isEqualTo(Mode.AUTO);
      Rondo.eventually(() -> !active(scada).isEmpty());
      assertThat(active(scada)).containsExactly("Stores.history.Fault");
    }
    assertThat(file).content().startsWith("not a database");
  }

  @Test
  void aControllersFlagIsAnAlarmWhileItIsReported() {
    var clock = new ManualClock(1);
    var table = new TagTable(clock);
    Tag flag = table.add(TagSpec.of("Loops.a.Diagnostics.Stuck", TagSpec.Type.BOOLEAN, "", ""));
    try (var alarms = new Alarms(table, clock, List.of(), 0)) {
      alarms.follow(List.of(Rules.flag("a", flag)));
      flag.set(1);
      alarms.update();
      assertThat(alarms.retained()).extracting(Alarm::message).containsExactly("a reports Stuck");
      flag.setBad(Quality.OUT_OF_SERVICE, "is not being computed");
      alarms.update();
      assertThat(alarms.retained()).extracting(Alarm::active).containsExactly(false);
    }
  }
}
