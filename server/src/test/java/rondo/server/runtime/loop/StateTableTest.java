package rondo.server.runtime.loop;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import rondo.server.runtime.tag.Mode;
import rondo.server.testing.Bench;
import rondo.server.testing.FakePlc;

/** Holds the manual's table of states against a loop that is driven into each. */
class StateTableTest {
  private record Row(LoopState state, String mode, String written, String status) {}

  private static List<Row> table() throws IOException {
    return Files.readAllLines(Path.of("../docs/configure/states.md")).stream()
        .dropWhile(line -> !line.startsWith("| State |"))
        .skip(2)
        .takeWhile(line -> line.startsWith("|"))
        .map(line -> line.replace("`", "").split(" *\\| *"))
        .map(
            cells ->
                new Row(
                    LoopState.valueOf(cells[1].toUpperCase(Locale.ROOT).replace(' ', '_')),
                    cells[3],
                    cells[4],
                    cells[5]))
        .toList();
  }

  @Test
  void theManualHasEveryStateInItsOrder() throws IOException {
    assertThat(table()).extracting(Row::state).containsExactly(LoopState.values());
  }

  @ParameterizedTest
  @EnumSource
  void aLoopDoesWhatItsRowSays(LoopState state) throws IOException {
    Row row = table().stream().filter(one -> one.state() == state).findFirst().orElseThrow();
    try (var bench = benchFor(state)) {
      bench.device.inputs.putShort(40, (short) 1);
      enter(state, bench);
      assertThat(bench.status()).startsWith(row.status());
      assertThat(bench.mode()).hasToString(row.mode().equals("as before") ? "Off" : row.mode());

      bench.device.behaviour = FakePlc.Behaviour.NORMAL;
      boolean operator = bench.write("Tags.Valve", 17).isAccepted();
      bench.run(state == LoopState.OWING ? 100 : 1000);
      assertThat(operator).isEqualTo(row.written().equals("operator"));
      assertThat(bench.valve())
          .isEqualTo(
              switch (row.written()) {
                case "fail-safe" -> 5f;
                case "operator" -> 17f;
                case "controller" -> 60f;
                default -> 30f;
              });
    }
  }

  /** The controller asks for what the register holds, until a state has been entered. */
  private static Bench benchFor(LoopState state) {
    var keys =
        new ArrayList<>(
            List.of(
                "tags.Go={device: plc, address: 'input:20', type: bool}",
                "tags.Target.initial=30",
                "loops.main={permit: Go, trips: {Temp: {above: 300}}}",
                "loops.main.on_shed=" + (state == LoopState.SHED_HOLDING ? "hold" : "fail-safe")));
    if (state == LoopState.TRACKING) {
      keys.add("tags.Flow={initial: 0}");
      keys.add(
          "loops.inner={period: 1s, controller: {type: pid, gain: 1}, bind: {measurement: Temp, setpoint: Valve, output: Flow}}");
    }
    return new Bench(keys.toArray(String[]::new));
  }

  private static void enter(LoopState state, Bench bench) {
    switch (state) {
      case STOPPING -> bench.run(0).loop.stop("the server is stopping");
      case STOPPED -> bench.request(Mode.OFF).run(0).loop.stop("the server is stopping");
      case OFF -> bench.run(0).temp(350).request(Mode.OFF).run(100);
      case SHADOW -> bench.run(0).temp(350).request(Mode.SHADOW).run(100);
      case TRIPPED -> bench.run(0).request(Mode.MANUAL).temp(350).run(100);
      case OWING -> {
        bench.loop.assume(new ModeState(Mode.MANUAL, null, null, true));
        bench.loop.supervise();
      }
      case MANUAL -> {
        bench.plc.distrust("retained state is lost");
        bench.request(Mode.MANUAL).temp(Double.NaN).run(0);
      }
      case IN_DOUBT -> {
        bench.plc.distrust("retained state is lost");
        bench.run(0);
      }
      case SHED_SAFE, SHED_HOLDING -> bench.run(0).temp(Double.NaN).run(3000);
      case NO_PERMIT -> {
        bench.device.inputs.putShort(40, (short) 0);
        bench.run(0);
      }

      case WAITING -> bench.temp(Double.NaN).run(0);
      case TRACKING, AUTO -> bench.run(0);
    }
    bench.tag("Tags.Target").set(60);
  }
}
