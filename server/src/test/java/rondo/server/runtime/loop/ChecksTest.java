package rondo.server.runtime.loop;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import org.junit.jupiter.api.Test;
import rondo.server.runtime.tag.Mode;
import rondo.server.testing.Bench;

class ChecksTest {
  @Test
  void aValueOutsideItsCheckedRangeHoldsAndThenSheds() {
    try (var bench = new Bench("loops.main.checks.Temp.range=[100, 300]")) {
      assertThat(bench.run(0).temp(99).run(3000).status())
          .isEqualTo("Shed: Temp is outside its checked range, 100 to 300 (3 faults in a row)");
      assertThat(bench.device.writes).containsExactly(60f, 5f);
    }
  }

  @Test
  void aSpikeNeverReachesTheControllerAndALastingStepDoesInTime() {
    try (var bench = new Bench("loops.main.checks.Temp.rate=10")) {
      var seen = new ArrayList<Double>();
      bench.puppet().during = scan -> seen.add(scan.value(bench.puppet().measurement));
      assertThat(bench.run(0).temp(350).run(1000).status())
          .isEqualTo("Holding: Temp changed faster than 10 a second");
      bench.temp(205).run(1000).temp(230).run(3000);
      assertThat(seen).containsExactly(200.0, 205.0, 230.0);
      assertThat(bench.status()).isEqualTo("In control");
    }
  }

  @Test
  void aFrozenValueShedsAndKeepsTheLoopOutOfAutoUntilItMoves() {
    try (var bench = new Bench("loops.main.checks.Temp.frozen=5s")) {
      assertThat(bench.run(4000).temp(200.01).run(5000).status()).isEqualTo("In control");
      assertThat(bench.run(3000).status()).startsWith("Shed: Temp is frozen");
      assertThat(bench.request(Mode.AUTO).run(5000).mode()).isEqualTo(Mode.SHED);
      assertThat(bench.temp(200).run(1100).mode()).isEqualTo(Mode.AUTO);
    }
  }

  @Test
  void aSetpointThatIsNotWrittenAgainGoesStale() {
    try (var bench = new Bench("loops.main.checks.Target.stale=2500ms")) {
      bench.run(2000).write("Tags.Target", 60);
      assertThat(bench.run(2000).status()).isEqualTo("In control");
      assertThat(bench.run(3000).status()).startsWith("Shed: Target is older than 2.5s");
    }
  }

  @Test
  void theControllerCarriesOnWithoutAnOptionalInputOnlyForTheTimeAllowed() {
    try (var bench = new Bench("loops.main.checks.Spare={range: [0, 1], carry_on: 5s}")) {
      var seen = new ArrayList<Double>();
      bench.run(0).puppet().during = scan -> seen.add(scan.value(bench.puppet().spare));
      bench.device.inputs.putFloat(8, 2);
      assertThat(bench.run(5000).status())
          .startsWith("In control, without an input: Spare is outside");
      assertThat(bench.run(3000).status()).startsWith("Shed: Spare is outside");
      assertThat(seen).hasSize(5).allMatch(value -> value.isNaN());
    }
  }
}
