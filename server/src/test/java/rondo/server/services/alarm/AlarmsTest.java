package rondo.server.services.alarm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rondo.config.Yaml;
import rondo.math.Range;
import rondo.server.platform.time.ManualClock;
import rondo.server.runtime.command.Caller;
import rondo.server.runtime.command.Commands;
import rondo.server.runtime.command.Role;
import rondo.server.runtime.command.WriteTable;
import rondo.server.runtime.tag.Level;
import rondo.server.runtime.tag.Limits;
import rondo.server.runtime.tag.Quality;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.runtime.tag.TagTable;

class AlarmsTest {
  private static final Caller OPERATOR = new Caller("ana", Role.OPERATOR, "test");
  private static final String ID = "Tags.Temp.Limit";

  private final ManualClock clock = new ManualClock(1_800_000_000_000L);
  private final TagTable table = new TagTable(clock);
  private final Tag temp =
      table.add(new TagSpec("Tags.Temp", TagSpec.Type.NUMBER, "K", new Range(0, 100), ""));
  private final Alarms alarms = new Alarms(table, clock, List.of(), 0);
  private final AlarmCommands commands =
      new AlarmCommands(alarms, new Commands(new WriteTable(), clock));

  private List<Rule> rules(String keys) {
    return Rules.ofTag(temp, Limits.read(Yaml.parse(keys, "alarms"), temp.spec()));
  }

  private Alarm alarm() {
    alarms.update();
    return alarms.find(ID).orElseThrow();
  }

  private Level after(double value, long seconds) {
    temp.set(value);
    clock.advanceTo(clock.nowNs() + seconds * 1_000_000_000);
    return alarm().level();
  }

  @Test
  void eachLimitWaitsItsDelayAndClearsPastItsDeadband() {
    alarms.follow(rules("{lolo: 10, lo: 20, hi: 80, hihi: 90, deadband: 2, delay: 5s}"));
    assertThat(after(80, 9)).isEqualTo(Level.NONE);
    assertThat(after(81, 4)).isEqualTo(Level.NONE);
    assertThat(after(79.5, 4)).isEqualTo(Level.NONE);
    assertThat(after(81, 4)).isEqualTo(Level.NONE);
    assertThat(after(95, 1)).isEqualTo(Level.HI);
    assertThat(after(95, 4)).isEqualTo(Level.HIHI);
    assertThat(alarm().priority()).isEqualTo(2);
    assertThat(after(88.5, 1)).isEqualTo(Level.HIHI);
    assertThat(after(78.5, 1)).isEqualTo(Level.HI);
    assertThat(after(5, 1)).isEqualTo(Level.NONE);
    assertThat(after(5, 4)).isEqualTo(Level.LOLO);
  }

  @Test
  void anExcursionBetweenTwoUpdatesIsNotMissed() {
    alarms.follow(rules("{hi: 80, delay: 5s}"));
    temp.set(85);
    clock.advanceTo(6_000_000_000L);
    temp.set(50);
    assertThat(alarm().state()).isEqualTo("inactive, unacknowledged");
  }

  @Test
  void aBadReadingNeitherRaisesNorClearsButOneOffTheScaleRaises() {
    alarms.follow(rules("{hi: 80}"));
    temp.setBad(150, Quality.OUT_OF_RANGE, "is out of range");
    assertThat(alarm().active()).isTrue();
    temp.setBad(0, Quality.SENSOR_FAILURE, "has failed");
    assertThat(alarm().active()).isTrue();
  }

  @Test
  void aShelvedAlarmComesBackWhenItsTimeIsUp() {
    alarms.follow(rules("{hi: 80}"));
    after(85, 0);
    assertThat(commands.shelve(OPERATOR, ID, Duration.ofHours(25), "").join().isAccepted())
        .isFalse();
    assertThat(commands.shelve(OPERATOR, ID, Duration.ofSeconds(60), "").join().isAccepted())
        .isTrue();
    after(85, 59);
    assertThat(alarm().state()).isEqualTo("active, unacknowledged, shelved");
    after(85, 1);
    assertThat(alarm().state()).isEqualTo("active, unacknowledged");
  }

  @Test
  void aReloadKeepsAnAcknowledgementAndARemovedAlarmStaysUntilItIsSeen() {
    alarms.follow(rules("{hi: 80, deadband: 5}"));
    after(85, 0);
    commands.acknowledge(OPERATOR, ID, alarm().event(), "").join();
    after(78, 0);
    alarms.follow(rules("{hi: 80, hihi: 90, deadband: 5}"));
    assertThat(alarm().state()).isEqualTo("active, acknowledged");
    after(95, 0);
    alarms.follow(List.of());
    assertThat(alarm().state()).isEqualTo("inactive, unacknowledged");
    commands.acknowledge(OPERATOR, ID, alarm().event(), "").join();
    assertThat(alarms.retained()).isEmpty();
  }

  /** A value above 100 stands for an acknowledgement of the first event. */
  @Property(tries = 200, seed = "6")
  void anExcursionStaysListedUntilItselfIsAcknowledged(
      @ForAll @Size(max = 30) List<@IntRange(max = 130) Integer> steps) {
    var fresh = new AlarmsTest();
    fresh.alarms.follow(fresh.rules("{hi: 80}"));
    fresh.after(90, 0);
    long first = fresh.alarm().event();
    boolean high = true;
    boolean cameAgain = false;
    boolean seen = false;
    for (int step : steps) {
      if (step > 100) {
        fresh.commands.acknowledge(OPERATOR, ID, first, "").join();
        seen = true;
      } else {
        cameAgain |= !high && step > 80;
        high = step > 80;
        fresh.after(step, 1);
      }
      assertThat(fresh.alarm().active()).isEqualTo(high);
      assertThat(fresh.alarm().acknowledged()).isEqualTo(seen && !cameAgain);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{hi: 50, lo: 60} | hi: must be above lo",
        "{hi: 500} | within the tag's range",
        "{high: 5} | unknown key 'high'",
        "{deadband: 1} | at least one",
        "{lo: 40, hi: 50, deadband: 10} | deadband",
        "{when: true} | only a bool"
      })
  void impossibleLimitsAreRefused(String keys, String message) {
    assertThatThrownBy(() -> rules(keys)).hasMessageContaining(message);
  }
}
