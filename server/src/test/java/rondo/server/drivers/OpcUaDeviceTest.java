package rondo.server.drivers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import rondo.config.Yaml;
import rondo.server.runtime.command.Outcome;
import rondo.server.runtime.device.Channel;
import rondo.server.runtime.device.Driver;
import rondo.server.runtime.device.Handling;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.testing.Oven;
import rondo.server.testing.Rondo;

/** The OPC UA driver against node-opcua, whose limits are lower than these tests' requests. */
class OpcUaDeviceTest {
  private static final String FIXED = "Fixed address: s=Fixed";
  private static final String STEPS =
      "Steps address: s=Steps, scale: 0.1, range: [-9000, 9000], command: true";

  @TempDir static Path ovenFolder;
  @TempDir Path folder;
  private static Oven oven;

  @BeforeAll
  static void start() throws IOException {
    oven = Oven.nodeOpcUa(ovenFolder);
  }

  @AfterAll
  static void stop() {
    if (oven != null) {
      oven.close();
    }
  }

  private Field field(int port, String keys, String... tags) {
    String device =
        "driver: opcua, url: 'opc.tcp://127.0.0.1:%s', namespace: 'urn:test:oven', connect_timeout: 60s, %s";
    return new Field(folder, device.formatted(port, keys), tags);
  }

  private Field field(String... tags) {
    return field(oven.port(), "timeout: 30s, scan: 400ms", tags);
  }

  @Test
  void eachNodeIsJudgedByItself() {
    try (var field =
        field(
            FIXED,
            "Running address: 'nsu=urn:test:oven;s=Running', type: bool",
            "Doubtful address: s=Doubtful",
            "Text address: s=Text",
            "Absent address: s=Absent",
            "Foreign address: 'nsu=urn:other;i=1'")) {
      assertThat(field.scan().tag("Fixed").problem()).isNull();
      assertThat(field.tag("Fixed").value()).isEqualTo(0.85);
      assertThat(field.tag("Running").isGood()).isTrue();
      assertThat(field.tag("Doubtful").problem()).endsWith("Uncertain_SensorNotAccurate");
      assertThat(field.tag("Text").problem()).contains("does not hold one number");
      assertThat(field.tag("Absent").problem()).endsWith("s=Absent reads as Bad_NodeIdUnknown");
      assertThat(field.tag("Foreign").problem()).endsWith("no namespace urn:other");
    }
  }

  @Test
  void writesAreBareValuesOfTheNodesOwnTypeThatFitIt() {
    try (var field =
        field(
                STEPS,
                "Running address: s=Running, type: bool, command: true",
                FIXED + ", range: [0, 1], command: true")
            .scan()) {
      oven.ask("writes");
      var together = List.of(field.offer("Steps", -12.34), field.offer("Running", 1));
      assertThat(field.write("Fixed", 0.5).reason()).contains("Bad_NotWritable");
      assertThat(together).allMatch(outcome -> outcome.join().isAccepted());
      assertThat(field.write("Steps", 4000).reason()).contains("does not fit", "int16");
      assertThat(oven.ask("writes"))
          .isEqualTo("Steps Int16 -123, Running Boolean true, Fixed Float 0.5");
      assertThat(field.scan().tag("Steps").value()).isEqualTo(-12.3);
    }
  }

  @Test
  void keepAlivesRefreshAValueThatIsNeverRead() {
    try (var field = field(FIXED, "Text address: s=Text", "Doubtful address: s=Doubtful")) {
      // For longer than a value may go unconfirmed. A busy machine may need several tries.
      field.scanUntil(
          () -> {
            String before = oven.ask("reads Fixed");
            for (int i = 0; i < 15; i++) {
              LockSupport.parkNanos(100_000_000);
              assertThat(field.scan().tag("Fixed").problem()).isNull();
            }
            return oven.ask("reads Fixed").equals(before);
          });
    }
  }

  @Test
  void inputsAreNoOlderThanTheTriggerThoughTheSubscriptionLags() {
    try (var field = field()) {
      Channel trigger = channel(field, "Count");
      Channel input = channel(field, "Slow");
      trigger.useAsTrigger();
      awaitSubscription(field);
      for (int count = 2; count < 12; count++) {
        oven.ask("latch " + count);
        field.scan();
        assertThat(input.tag().value()).isEqualTo(trigger.tag().value()).isEqualTo(count);
        assertThat(input.tag().sampledNs()).isGreaterThanOrEqualTo(trigger.tag().sampledNs());
        LockSupport.parkNanos(70_000_000);
        assertThat(field.scan().tag("Slow").value()).isEqualTo(count);
      }
    }
  }

  /** Until a scan no longer reads the node Slow. */
  private static void awaitSubscription(Field field) {
    field.scanUntil(
        () -> {
          String before = oven.ask("reads Slow");
          return field.scan().tag("Slow").isGood() && oven.ask("reads Slow").equals(before);
        });
  }

  private static Channel channel(Field field, String name) {
    Driver.Point point = field.device.driver().point(Yaml.parse("address: s=" + name, name));
    return field.device.add(
        TagSpec.of("Tags." + name, TagSpec.Type.NUMBER, "", ""), point, Handling.USUAL);
  }

  /** The server advertises its own name and port, which would bypass the cable. */
  @Test
  void aPulledCableLosesItsWriteForGoodAndTheOneConnectionIsRebuilt() throws IOException {
    try (var cable = new Relay(oven.port());
        var field = field(cable.port(), "timeout: 1s", FIXED, STEPS)) {
      field.scanUntil(field.tag("Steps")::isGood);
      oven.ask("writes");
      cable.pulled = true;
      assertThat(field.write("Steps", 77).reason()).contains("did not confirm");

      Rondo.eventually(() -> cable.connections.get() == 0);
      cable.pulled = false;
      field.scanUntil(() -> field.tag("Fixed").isGood() && cable.connections.get() == 1);
      assertThat(oven.ask("writes")).isEmpty();
    }
  }

  @Test
  void anItemThatIsNoLongerSampledIsFoundOut() {
    try (var field =
        field(oven.port(), "timeout: 30s, scan: 400ms, stale_after: 2s", "Slow address: s=Slow")) {
      oven.ask("latch 5");
      awaitSubscription(field);
      oven.ask("stick Slow");
      for (int value : new int[] {6, 7}) {
        oven.ask("latch " + value);
        field.scanUntil(() -> field.tag("Slow").value() == value);
      }
    } finally {
      oven.ask("restart");
    }
  }

  @Test
  void aNodeMayGoAndComeBackWithAnotherType() {
    try (var field = field(STEPS, "Seen address: s=Steps")) {
      assertThat(field.scan().write("Steps", 1).isAccepted()).isTrue();
      for (String type : List.of("Double", "Int16")) {
        oven.ask("remove Steps");
        field.scanUntil(() -> !field.tag("Seen").isGood());
        oven.ask("download " + type);
        oven.ask("writes");
        assertThat(field.scan().write("Steps", 2)).isEqualTo(Outcome.ACCEPTED);
        assertThat(oven.ask("writes")).isEqualTo("Steps " + type + " 20");
        field.scanUntil(() -> field.tag("Seen").isGood() && field.tag("Seen").value() == 20);
      }
    }
  }

  @Test
  void aServerThatIsNotRunningIsNeitherBelievedNorWritten() {
    try (var field = field(FIXED, STEPS).scan()) {
      oven.ask("state Suspended");
      field.scanUntil(() -> !field.tag("Fixed").isGood());
      assertThat(field.tag("Fixed").problem()).endsWith("the server's state is Suspended");
      assertThat(field.write("Steps", 1).reason()).endsWith("Suspended");
      oven.ask("state Running");
      assertThat(field.scan().tag("Fixed").problem()).isNull();
    }
  }

  @Test
  void aLimitThatIsNotPublishedIsWorkedRoundAndNamed() {
    oven.ask("limit 1");
    String keys = "timeout: 30s, subscribe: false";
    try (var unaware = field(oven.port(), keys, FIXED, STEPS).scan();
        var told = field(oven.port(), keys + ", max_nodes: 1", FIXED, STEPS).scan()) {
      assertThat(unaware.tag("Steps").problem()).isNull();
      assertThat(unaware.status()).startsWith("reading in parts").endsWith("lower max_nodes");
      assertThat(told.status()).startsWith("connected");
    } finally {
      oven.ask("limit Infinity");
    }
  }

  @Test
  void elementsAndMembersAreReadAndAnElementIsWrittenAlone() {
    oven.ask("damper");
    try (var field =
        field(
                "Third address: s=Zones, index: 2",
                "Second address: s=Zones, index: 1, range: [0, 99], command: true",
                "Tenth address: s=Zones, index: 9",
                "Whole address: s=Zones",
                "Percent address: s=Damper, member: Drive.Percent",
                "Typo address: s=Damper, member: Cycle")
            .scan()) {
      assertThat(field.tag("Percent").value()).isEqualTo(42.5);
      assertThat(field.tag("Typo").problem()).contains("did you mean 'Cycles'");
      assertThat(field.tag("Whole").problem()).endsWith("give an index");
      assertThat(field.tag("Tenth").isGood()).isFalse();
      assertThat(field.write("Second", 50)).isEqualTo(Outcome.ACCEPTED);
      assertThat(List.of(field.scan().tag("Second").value(), field.tag("Third").value()))
          .containsExactly(50.0, 12.0);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"none", "basic256sha256, user: apc, password_file: password"})
  void aSessionWhoseConnectionWasResetIsClosedByTheNext(String security) throws IOException {
    Files.writeString(folder.resolve("password"), "open sesame");
    try (var cable = new Relay(oven.port());
        var field =
            field(
                cable.port(),
                "timeout: 30s, subscribe: false, security_policy: " + security,
                FIXED)) {
      Matcher mend = Pattern.compile("move (\\S+) to (\\S+)\\)").matcher(field.scan().status());
      if (mend.find()) {
        Files.move(Path.of(mend.group(1)), Path.of(mend.group(2), "oven.der"));
      }
      assertThat(field.scan().tag("Fixed").problem()).isNull();
      int sessions = Integer.parseInt(oven.ask("sessions"));
      for (int reset = 0; reset < 2; reset++) {
        cable.hangUp();
        field.scan().scanUntil(field.tag("Fixed")::isGood);
      }
      assertThat(Integer.parseInt(oven.ask("sessions"))).isLessThanOrEqualTo(sessions);
    }
  }

  @Test
  void aRestartThatMovesTheNamespaceIsFollowed() {
    try (var field = field("Slow address: s=Slow")) {
      oven.ask("latch 99");
      field.scanUntil(() -> field.tag("Slow").value() == 99);
      oven.ask("restart");
      field.scanUntil(() -> field.tag("Slow").value() == 1 && field.tag("Slow").isGood());
      awaitSubscription(field);
      assertThat(field.device.errors().value()).isPositive();
    }
  }

  @Test
  void aServerGetsThePasswordOnlyOnceItIsTrusted() throws IOException {
    Files.writeString(folder.resolve("password"), "wrong\n");
    String login = "timeout: 30s, user: apc, password_file: password, security_policy: ";
    try (var field = field(oven.port(), login + "basic256sha256", FIXED)) {
      assertThat(field.scan().status()).contains("its certificate is not trusted");
      Matcher mend = Pattern.compile("move (\\S+) to (\\S+)\\)").matcher(field.status());
      assertThat(mend.find()).as(field.status()).isTrue();
      Files.move(Path.of(mend.group(1)), Path.of(mend.group(2), "oven.der"));

      assertThat(field.scan().status()).contains("Bad_UserAccessDenied").doesNotContain("wrong");
      assertThat(field.device.driver().retryAfter()).hasSeconds(30);
      Files.writeString(folder.resolve("password"), "open sesame\r\n");
      assertThat(field.scan().tag("Fixed").problem()).isNull();
    }
    for (String policy : List.of("aes256-sha256-rsapss, security_mode: sign", "none")) {
      try (var field = field(oven.port(), login + policy, FIXED)) {
        assertThat(field.scan().tag("Fixed").problem()).as(policy).isNull();
      }
    }
    try (var field = field(oven.port(), login + "aes128-sha256-rsaoaep", FIXED)) {
      assertThat(field.scan().status()).contains("does not offer", "basic256sha256");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "user: apc, password: hunter2 | s=A | use password_env or password_file",
        "user: apc, password_env: hunter2! | s=A | name of an environment variable",
        "user: apc | s=A | goes with either",
        "security_policy: basic128rsa15 | s=A | basic256sha256",
        "scan: 1s | ns=2;s=A | index can change",
        "scan: 1s | holding:0 | expected a node",
        "scan: 1s | i=seven | expected a node"
      })
  void aMistakeGetsItsMendAndShowsNoPassword(String keys, String address, String mend) {
    assertThatThrownBy(() -> field(oven.port(), keys, "A address: '" + address + "'"))
        .hasMessageContaining(mend)
        .hasMessageNotContaining("hunter2");
  }
}
