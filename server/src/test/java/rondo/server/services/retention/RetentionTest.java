package rondo.server.services.retention;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import rondo.server.platform.time.SystemClock;
import rondo.server.runtime.command.Commands;
import rondo.server.runtime.command.Outcome;
import rondo.server.runtime.plc.Retained;
import rondo.server.runtime.tag.Mode;
import rondo.server.services.store.DataFolder;
import rondo.server.testing.Bench;
import rondo.server.testing.Rondo;

class RetentionTest {
  private static final String FACTOR = "Loops.main.Tuning.factor";
  private static final String LAST = "loops.main.start_mode=last";
  private static final String FAULT = "Stores.state.Fault";

  private static final String NO_ROOM =
      "CREATE TRIGGER no_room BEFORE INSERT ON retained BEGIN SELECT RAISE(FAIL, 'disk is full'); END";

  private DataFolder data;
  private Path file;
  private Duration later = Duration.ZERO;

  @BeforeEach
  void open(@TempDir Path folder) {
    data = DataFolder.open(folder);
    file = data.path().resolve(StateFile.NAME);
  }

  @AfterEach
  void close() throws Exception {
    data.close();
  }

  /** One life of a server, from its start to a clean stop. */
  private void serve(Consumer<Bench> life, String... overrides) {
    try (var bench = new Bench(overrides)) {
      bench.clock.setEpochMillis(bench.clock.epochMillis() + later.toMillis());
      try (var retention = new Retention(bench.plc, data, new SystemClock())) {
        bench.commands =
            new Commands(
                bench.plc.writeTable(), bench.clock, retention, entries -> Outcome.ACCEPTED.now());
        life.accept(bench);
        bench.stop();
      }
    }
  }

  private void learn() {
    serve(
        bench -> {
          bench.puppet().learned[0] = 7;
          bench.run(0).write("Tags.Target", 40);
          bench.write(FACTOR, 2);
        });
  }

  @Test
  void setpointsTuningAndStateComeBackAndStartUpWritesNoDefault() {
    learn();
    serve(
        bench -> {
          bench.loop.runDue(); // the first release comes before the device has answered
          assertThat(bench.run(1000).device.writes).containsExactly(80f);
          assertThat(bench.puppet().learned).containsExactly(7, 0);
          assertThat(bench.puppet().restarts).isZero();
        });
  }

  @Test
  void anEditedKeyWinsOverItsRetainedValueAndOverNoOther() {
    learn();
    serve(bench -> assertThat(bench.run(0).valve()).isEqualTo(20), "tags.Target.initial=10");
    serve(
        bench -> assertThat(bench.run(0).valve()).isEqualTo(30),
        "loops.main.controller.factor=0.5");
  }

  @ParameterizedTest
  @ValueSource(strings = {"tags.Target.range=[50, 100]", "tags.Target.unit=K"})
  void aValueThatNoLongerFitsItsTagIsNotUsed(String edit) {
    learn();
    serve(bench -> assertThat(bench.tag("Tags.Target").value()).isEqualTo(60), edit);
  }

  @ParameterizedTest
  @ValueSource(strings = {"loops.main.controller.memory=3", "loops.main.max_state_age=1h"})
  void aStateThatNoLongerFitsOrIsTooOldIsSetAsideAndKept(String edit) throws Exception {
    learn();
    later = Duration.ofHours(2);
    serve(bench -> assertThat(bench.run(0).puppet().learned).containsOnly(0), edit);
    assertThat(new StateFile(file).load())
        .filteredOn(entry -> entry.name().equals("Loops.main.State.SetAside"))
        .extracting(Retained::state)
        .singleElement()
        .satisfies(state -> assertThat(state.array("learned", 2)).containsExactly(7, 0));
  }

  @Test
  void startModeLastGivesTheRequestedModeAndDoesNotEndAShed() {
    serve(bench -> assertThat(bench.run(0).mode()).isEqualTo(Mode.MANUAL), LAST);
    serve(bench -> bench.request(Mode.AUTO).run(0), LAST);
    serve(bench -> assertThat(bench.run(0).mode()).isEqualTo(Mode.AUTO), LAST);
    serve(bench -> bench.run(0).temp(Double.NaN).run(3000), LAST);
    serve(
        bench -> {
          assertThat(bench.run(3000).status()).startsWith("Shed: Temp reads as NaN");
          assertThat(bench.device.writes).isEmpty();
        },
        LAST);
    serve(bench -> assertThat(bench.run(0).mode()).isEqualTo(Mode.AUTO));
  }

  @Test
  void aTripStaysLatchedAcrossRestartsUntilItIsReset() {
    serve(bench -> bench.temp(350).run(0), "loops.main.trips.Temp.above=300");
    serve(
        bench -> {
          assertThat(bench.run(3000).status()).isEqualTo("Tripped: Temp read 350, above 300");
          assertThat(bench.device.writes).containsExactly(5f);
          bench.write("Loops.main.Reset", 1);
        });
    serve(bench -> assertThat(bench.run(0).mode()).isEqualTo(Mode.AUTO));
  }

  @ParameterizedTest
  @ValueSource(strings = {"SQLite format", "Tags.Target", "learned"})
  void aDamagedStoreRaisesAFaultIsKeptAndLeavesAutoToAnOperator(String place) throws Exception {
    learn();
    byte[] damaged =
        Files.readString(file, ISO_8859_1)
            .replace(place, "x".repeat(place.length()))
            .getBytes(ISO_8859_1);
    Files.write(file, damaged);
    serve(
        bench -> {
          assertThat(bench.tag(FAULT).value()).isEqualTo(1);
          assertThat(bench.write("Tags.Target", 41).reason()).contains("not retained");
          assertInDoubt(bench, "state.db cannot be read");
          assertThat(bench.request(Mode.AUTO).run(1000).valve()).isEqualTo(41);
          assertThat(file).hasBinaryContent(damaged);
          assertThat(file.toFile().renameTo(file.resolveSibling("damaged.db").toFile())).isTrue();
          Rondo.eventually(() -> bench.tag(FAULT).value() == 0);
        });
    serve(bench -> assertThat(bench.run(0).valve()).isEqualTo(41));
  }

  private static void assertInDoubt(Bench bench, String why) {
    assertThat(bench.run(3000).status())
        .startsWith("Shed: retained values and trips may be lost")
        .contains(why);
    assertThat(bench.device.writes).isEmpty();
    assertThat(bench.tag(FAULT).value()).isOne();
  }

  @ParameterizedTest
  @ValueSource(strings = {"emptied", "removed", "cleared"})
  void aLostStoreKeepsLoopsOutOfAutoOverRestartsUntilAnOperatorAsks(String loss) throws Exception {
    learn();
    switch (loss) {
      case "emptied" -> Files.write(file, new byte[0]);
      case "removed" -> Files.delete(file);
      default -> sql("DELETE FROM retained");
    }
    serve(bench -> assertInDoubt(bench, "empty"));
    serve(
        bench -> {
          assertInDoubt(bench, "the store failed in an earlier run");
          bench.request(Mode.MANUAL);
          assertThat(bench.tag(FAULT).value()).isZero();
        });
    serve(bench -> assertThat(bench.run(0).mode()).isEqualTo(Mode.AUTO));
  }

  @Test
  void aTripThatCouldNotBeStoredLeavesTheNextStartInDoubt() {
    serve(
        bench -> {
          sql(NO_ROOM);
          bench.temp(350).run(0);
        },
        "loops.main.trips.Temp.above=300");
    sql("DROP TRIGGER no_room");
    serve(bench -> assertInDoubt(bench, "the store failed in an earlier run"));
  }

  @Test
  void anUnwritableStoreLosesNothingThatItHeld() {
    learn();
    sql(NO_ROOM);
    serve(
        bench -> {
          assertInDoubt(bench, "state.db cannot be written");
          assertThat(bench.tag("Tags.Target").value()).isEqualTo(40);
        });
  }

  @Test
  void theFileIsWholeWithoutItsJournal(@TempDir Path copy) {
    serve(
        bench -> {
          bench.write("Tags.Target", 41);
          assertThatNoException()
              .isThrownBy(
                  () ->
                      assertThat(new StateFile(Files.copy(file, copy.resolve("copy.db"))).load())
                          .extracting(Retained::value)
                          .contains(41.0));
        });
  }

  @Test
  void whatCouldNotBeWrittenIsWrittenWhenTheStoreWorksAgain() {
    serve(
        bench -> {
          sql(NO_ROOM);
          assertThat(bench.write("Tags.Target", 41).reason()).contains("not retained");
          assertThat(bench.tag("Stores.state.Status").sample().detail())
              .asString()
              .contains("disk is full");
          assertThat(bench.run(2000).device.writes).containsExactly(41f, 41f, 41f);
          sql("DROP TRIGGER no_room");
          assertThat(bench.write(FACTOR, 2)).isEqualTo(Outcome.ACCEPTED);
          assertThat(bench.tag(FAULT).value()).isZero();
        });
    serve(bench -> assertThat(bench.run(0).valve()).isEqualTo(82));
  }

  private void sql(String text) {
    try (Connection connection = DriverManager.getConnection("jdbc:sqlite:" + file);
        Statement statement = connection.createStatement()) {
      statement.execute(text);
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }
}
