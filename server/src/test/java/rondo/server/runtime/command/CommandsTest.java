package rondo.server.runtime.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import rondo.config.ConfigException;
import rondo.config.Key;
import rondo.config.Tunable;
import rondo.math.Range;
import rondo.server.platform.time.ManualClock;
import rondo.server.runtime.tag.Mode;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.runtime.tag.TagTable;
import rondo.server.testing.Bench;
import rondo.server.testing.FakePlc;

class CommandsTest {
  private static final String MODE = "Loops.main.Mode";
  private static final double MANUAL = Mode.MANUAL.number();

  @Test
  void oneRefusedChangeLeavesAllTheOthersUndone() {
    try (var bench = new Bench().run(0)) {
      for (Map.Entry<String, Double> bad :
          Map.of("Tags.Target", 13.0, "Tags.Temp", 1.0, "Tags.Valve", 50.0, "Loops.main.Reset", 0.5)
              .entrySet()) {
        Outcome outcome =
            bench.write(
                Map.of(MODE, 0.0, "Loops.main.Tuning.factor", 2.0, bad.getKey(), bad.getValue()));
        assertThat(outcome.reason()).startsWith(bad.getKey() + ": ");
        assertThat(bench.mode()).isEqualTo(Mode.AUTO);
        assertThat(bench.tag("Loops.main.Tuning.factor").value()).isEqualTo(1);
      }
    }
  }

  @Test
  void aWriteThatItsDeviceFailsIsNamedAndTheOthersStand() {
    try (var bench = new Bench().run(0)) {
      bench.device.behaviour = FakePlc.Behaviour.REFUSE_WRITES;
      Outcome outcome = bench.write(Map.of(MODE, MANUAL, "Tags.Valve", 7.0));
      assertThat(outcome.verdict()).isEqualTo(Outcome.Verdict.NOT_DELIVERED);
      assertThat(outcome.reason()).startsWith("Tags.Valve: ").endsWith("the other values stand");
      assertThat(bench.write(Map.of(MODE, 3.0, "Tags.Valve", 7.0)).reason())
          .contains("would be in Auto");
    }
  }

  @Test
  void theCallerNeedsTheRoleForEveryChange() {
    try (var bench = new Bench().run(0)) {
      var operator = new Caller("o", Role.OPERATOR, "");
      Map<Tag, Double> values =
          Map.of(bench.tag("Tags.Target"), 70.0, bench.tag("Loops.main.Tuning.factor"), 2.0);
      assertThat(bench.commands.write(operator, values).join().verdict())
          .isEqualTo(Outcome.Verdict.DENIED);
      assertThat(bench.tag("Tags.Target").value()).isEqualTo(60);
    }
  }

  @Test
  void oneCommandResetsATripEntersManualAndMovesTheValveInAnyOrder() {
    try (var bench = new Bench("loops.main.trips.Temp.above=300").run(0).temp(350).run(200)) {
      var values = new LinkedHashMap<>(Map.of("Tags.Valve", 42.0));
      values.put(MODE, MANUAL);
      assertThat(bench.write(values).reason()).contains("is in Shed");
      values.put("Loops.main.Reset", 1.0);
      assertThat(bench.write(values).reason()).contains("would trip again");
      assertThat(bench.tag(MODE).value()).isEqualTo(Mode.AUTO.number());

      assertThat(bench.temp(200).run(200).write(values)).isEqualTo(Outcome.ACCEPTED);
      assertThat(bench.valve()).isEqualTo(42);
    }
  }

  @Test
  void whereEachValueHasItsOwnAnswerOnlyThoseAtFaultAreRefused() {
    try (var bench = new Bench().run(0)) {
      var values = new LinkedHashMap<Tag, Double>();
      values.put(bench.tag("Tags.Valve"), 50.0);
      values.put(bench.tag("Tags.Target"), 13.0);
      values.put(bench.tag("Tags.Temp"), 1.0);
      values.put(bench.tag("Loops.main.Tuning.factor"), 2.0);
      assertThat(bench.commands.writeEach(Bench.ENGINEER, values).join().values())
          .extracting(Outcome::verdict)
          .containsExactly(
              Outcome.Verdict.WRONG_MODE,
              Outcome.Verdict.BAD_VALUE,
              Outcome.Verdict.READ_ONLY,
              Outcome.Verdict.ACCEPTED);
      assertThat(bench.tag("Tags.Target").value()).isEqualTo(60);
      assertThat(bench.tag("Loops.main.Tuning.factor").value()).isEqualTo(2);
    }
  }

  /** Five setpoints, of which each must stay below the next. */
  @Test
  void whateverIsAcceptedCanStandTogetherAndAllIsAcceptedIfItCan() {
    var clock = new ManualClock(0);
    var tags = new TagTable(clock);
    var table = new WriteTable();
    List<Tag> ladder =
        IntStream.range(0, 5)
            .mapToObj(i -> tags.add("Tags.T" + i, TagSpec.Type.NUMBER, ""))
            .toList();
    BiPredicate<Integer, Map<Tag, Double>> isStep =
        (i, values) ->
            i < 0
                || i > 3
                || values.getOrDefault(ladder.get(i), ladder.get(i).value())
                    < values.getOrDefault(ladder.get(i + 1), ladder.get(i + 1).value());
    for (Tag tag : ladder) {
      int i = ladder.indexOf(tag);
      tag.set(4 * i);
      WriteRule.Effect set =
          values -> {
            tag.set(values.get(tag));
            return Outcome.ACCEPTED.now();
          };
      WriteRule.Check inOrder =
          values ->
              Optional.of("out of order")
                  .filter(why -> !isStep.test(i - 1, values) || !isStep.test(i, values));
      table.allow(tag, new WriteRule(Role.OPERATOR, List.of(), set).ifValid(inOrder));
    }
    var commands = new Commands(table, clock);
    var random = new SplittableRandom(1);
    var seen = new HashSet<Long>();
    for (int round = 0; round < 400; round++) {
      var values = new LinkedHashMap<Tag, Double>();
      random.ints(4, 0, 5).forEach(i -> values.put(ladder.get(i), 4.0 * i + random.nextInt(-6, 7)));
      boolean possible = IntStream.range(0, 4).allMatch(i -> isStep.test(i, values));
      Map<Tag, Outcome> outcomes = commands.writeEach(Bench.ENGINEER, values).join();
      long refused = outcomes.values().stream().filter(one -> !one.isAccepted()).count();
      assertThat(refused == 0).isEqualTo(possible);
      assertThat(IntStream.range(0, 4)).allMatch(i -> isStep.test(i, Map.of()));
      outcomes.forEach(
          (tag, outcome) ->
              assertThat(!outcome.isAccepted() || tag.value() == values.get(tag)).isTrue());
      seen.add(refused);
    }
    assertThat(seen).contains(0L, 1L, 2L);
  }

  @Test
  void settingsAreJudgedTogether() {
    record Band(@Key(online = true) Range ends) {}
    var band = new Band(new Range(0, 1));
    List<Tunable> ends = Tunable.allOf(band);
    assertThatThrownBy(() -> ends.get(0).change(band, Band.class, 5))
        .isInstanceOf(ConfigException.class);
    assertThat(Tunable.change(band, Band.class, Map.of(ends.get(0), 5.0, ends.get(1), 6.0)).ends())
        .isEqualTo(new Range(5, 6));
  }

  @Test
  void aStepSeesAllOfACommandOrNone() {
    try (var bench = new Bench("tags.Target.initial=1").run(0)) {
      var products = new HashSet<Double>();
      var running = new AtomicBoolean(true);
      var writer =
          CompletableFuture.runAsync(
              () -> {
                for (int i = 0; i < 500; i++) {
                  double factor = 1 << (i % 2);
                  bench.write(
                      Map.of("Tags.Target", 1 / factor, "Loops.main.Tuning.factor", factor));
                }
                running.set(false);
              });
      while (running.get() && !writer.isDone()) {
        products.add((double) bench.skip(1000).settle().valve());
      }
      writer.join();
      assertThat(products).isSubsetOf(1.0);
    }
  }

  @Test
  void theAnswerWaitsForTheStoreAndThenForTheAuditTrail() {
    try (var bench = new Bench().run(0)) {
      var retained = new CompletableFuture<Outcome>();
      var recorded = new CompletableFuture<List<AuditEntry>>();
      var stored = new CompletableFuture<Boolean>();
      Commands.AuditTrail trail =
          entries -> {
            recorded.complete(entries);
            return stored;
          };
      CompletableFuture<Outcome> answer =
          new Commands(bench.plc.writeTable(), bench.clock, () -> retained, trail)
              .write(Bench.ENGINEER, Map.of(bench.tag(MODE), MANUAL));
      assertThat(recorded).isNotDone();
      retained.complete(Outcome.ACCEPTED);
      assertThat(recorded.join().get(0).describe()).contains("(Auto -> Manual): accepted");
      assertThat(answer).isNotDone();
      stored.complete(true);
      assertThat(answer.join()).isEqualTo(Outcome.ACCEPTED);
    }
  }
}
