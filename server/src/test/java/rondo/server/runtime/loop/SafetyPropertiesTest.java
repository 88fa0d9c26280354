package rondo.server.runtime.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import rondo.server.runtime.tag.Mode;
import rondo.server.testing.Bench;
import rondo.server.testing.FakePlc.Behaviour;

/** Random faults and commands, from a seed that replays a failure. */
class SafetyPropertiesTest {
  private static final double RATE = 20;

  @Property(tries = 60, seed = "1")
  void nothingUnsafeIsWrittenAndEveryLossOfControlIsExplained(@ForAll long seed) {
    var random = new Random(seed);
    try (var bench =
        new Bench(
            "tags.Valve.rate_limit=" + RATE,
            "loops.main.deadline=500ms",
            "loops.main.resume=" + (random.nextBoolean() ? "auto" : "operator"))) {
      var told = new ArrayList<Double>();
      bench.puppet().during =
          scan -> {
            told.add(scan.value(bench.puppet().output));
            scan.set(
                bench.puppet().output,
                random.nextInt(25) == 0 ? Double.NaN : 50 + 100 * random.nextGaussian());
          };
      for (int tick = 0; tick < 300; tick++) {
        disturb(bench, random);
        float before = bench.valve();
        bench.device.writes.clear();
        told.clear();
        bench.skip(Bench.TICK_MS).settle();

        assertThat(told).allSatisfy(applied -> assertThat(applied.floatValue()).isIn(before, 5f));
        for (float written : bench.device.writes) {
          assertThat(bench.mode()).isIn(Mode.AUTO, Mode.SHED);
          if (written != 5 || bench.mode() == Mode.AUTO) {
            assertThat(written).isBetween(0f, 100f).isCloseTo(before, within((float) RATE + 1e-3f));
          }
        }
        if (bench.mode() != Mode.of(bench.loop.tags().mode.value())) {
          assertThat(bench.status()).matches("(Shed|Waiting for good inputs): .{10,}");
        }
      }
    }
  }

  private static void disturb(Bench bench, Random random) {
    switch (random.nextInt(70)) {
      case 0 -> bench.temp(Double.NaN);
      case 1 -> bench.device.behaviour = Behaviour.HANG_UP;
      case 2 -> bench.device.behaviour = Behaviour.REFUSE_WRITES;
      case 3, 4, 5, 6 -> bench.temp(200).device.behaviour = Behaviour.NORMAL;
      case 7 -> bench.request(Mode.of(random.nextInt(3)));
      case 8, 9, 10 -> bench.request(Mode.AUTO);
      case 11 -> bench.loop.stallNextStep(Duration.ofMillis(600 + random.nextInt(4000)));
      case 12 -> bench.skip(random.nextInt(3000));
      default -> {}
    }
  }
}
