package rondo.server.drivers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import rondo.config.ConfigException;
import rondo.config.Yaml;
import rondo.server.runtime.command.Outcome;
import rondo.server.runtime.device.Driver;
import rondo.server.runtime.tag.Quality;
import rondo.server.testing.Oven;

/** What every driver must do, each against its {@link Peer}, through a cable that misbehaves. */
@Tag("long")
@ParameterizedClass
@EnumSource(Peer.class)
class ContractTest {
  private static final String PATIENT = "30s";
  private static final String BRIEF = "700ms";

  @TempDir static Path folder;
  private static Oven oven;

  @Parameter Peer peer;
  private Relay cable;
  private Field field;

  @BeforeParameterizedClassInvocation
  static void start(Peer peer) throws Exception {
    oven = null;
    oven = peer.start(folder);
  }

  @AfterParameterizedClassInvocation(injectArguments = false)
  static void stop() {
    if (oven != null) {
      oven.close();
    }
  }

  @BeforeEach
  void lay() throws IOException {
    cable = new Relay(oven.port());
  }

  @AfterEach
  void lift() throws IOException {
    cable.tamper = UnaryOperator.identity();
    if (field != null) {
      field.close();
    }
    cable.close();
  }

  private void connect(String timeout, String valveKeys, String... moreTags) {
    field = peer.field(cable.port(), timeout, valveKeys, moreTags);
    recover();
  }

  private void recover() {
    field.scanUntil(() -> field.tag("Temp").isGood() && field.status().startsWith("connected"));
  }

  private int timesSent(float value) {
    return cable.sent.toString().split(peer.onWire(value), -1).length - 1;
  }

  private double valve() {
    try (var other = peer.field(oven.port(), PATIENT, "")) {
      return other.scan().tag("Valve").value();
    }
  }

  @Test
  void aWriteArrivesOnce() {
    connect(PATIENT, "");
    assertThat(field.write("Valve", 11.123)).isEqualTo(Outcome.ACCEPTED);
    assertThat(field.scan().scan().tag("Valve").value()).isEqualTo(11.123);
    assertThat(timesSent(11.123f)).isOne();
  }

  @Test
  void aWriteWithNoReplyIsNotConfirmedOrRepeated() {
    connect(BRIEF, "");
    String value = peer.onWire(12.123f);
    cable.tamper = reply -> cable.sent.indexOf(value) < 0 ? reply : new byte[0];
    assertThat(field.write("Valve", 12.123).reason())
        .contains("did not confirm", "no reply within 700 ms");
    cable.tamper = UnaryOperator.identity();
    field.scanUntil(() -> field.tag("Valve").value() == 12.123);
    assertThat(timesSent(12.123f)).isOne();
  }

  @Test
  void aWriteThatIsOldOrIsStoppedAtItsGateIsNotSent() throws IOException {
    connect(PATIENT, "");
    var answer = field.offer("Valve", 10.123);
    field.clock.advanceTo(3_000_000_000L);
    field.scan();
    assertThat(answer.join().reason()).contains("could not be sent in time");

    Driver driver = field.device.driver();
    Driver.Point point = driver.point(Yaml.parse("{address: " + peer.valve + "}", "valve"));
    driver.serve(Map.of(point, Driver.Use.WRITE_ONLY));
    Driver.Gate shut =
        () -> {
          throw new Driver.Refused("too late");
        };
    try {
      assertThat(driver.write(List.of(point), new double[] {10.123}, shut))
          .containsValue("too late");
    } catch (Driver.Refused whole) {
      assertThat(whole).hasMessage("too late");
    }
    assertThat(timesSent(10.123f)).isZero();
  }

  /** Modbus has no handshake that the cable could hold up. */
  @Test
  void aWriteThatGrowsOldWhileItsConnectionIsMadeIsNotSent() throws IOException {
    assumeTrue(peer != Peer.MODBUS_TCP && peer != Peer.MODBUS_RTU);
    connect(PATIENT, "");
    cable.hangUp();
    cable.onConnection = () -> field.clock.advanceTo(field.clock.nowNs() + 3_000_000_000L);
    assertThat(field.write("Valve", 13.123).isAccepted()).isFalse();
    recover();
    assertThat(timesSent(13.123f)).isZero();
  }

  @Test
  void aValueThatDoesNotFitIsRefusedAndNeverWraps() {
    String steps = "Steps address: " + peer.steps + ", range: [0, 40000], command: true";
    String refusal;
    try {
      connect(PATIENT, "", steps);
      refusal = field.write("Steps", 40000).reason();
      assertThat(field.scan().tag("Steps").value()).isZero();
    } catch (ConfigException e) {
      refusal = e.getMessage();
    }
    assertThat(refusal).contains("does not fit");
  }

  @Test
  void aLostConnectionIsMadeAgain() throws IOException {
    connect(BRIEF, "");
    cable.hangUp();
    recover();
    cable.pulled = true;
    field.scanUntil(() -> field.device.connected().value() == 0);
    assertThat(field.tag("Valve").quality()).isEqualTo(Quality.NO_CONNECTION);
    assertThat(field.write("Valve", 14.123).reason()).contains("is not connected");
    cable.pulled = false;
    recover();
    assertThat(timesSent(14.123f)).isZero();
  }

  @Test
  void anAddressThatDoesNotExistSpoilsOnlyItsTag() {
    field = peer.field(cable.port(), PATIENT, "", "Absent address: " + peer.absent);
    field.scanUntil(() -> field.tag("Temp").isGood() && field.tag("Valve").isGood());
    for (int scan = 0; scan < 5; scan++) {
      assertThat(field.scan().tag("Temp").problem()).isNull();
      assertThat(field.write("Valve", 15 + scan)).isEqualTo(Outcome.ACCEPTED);
    }
    assertThat(field.tag("Absent").quality()).isEqualTo(Quality.DEVICE_ERROR);
    assertThat(field.status()).isNotEmpty().doesNotStartWith("connected");
  }

  @ParameterizedTest
  @ValueSource(strings = {"garbled", "cut short", "stray", "oversized"})
  void aBadReplyIsNeverBelievedAndSpoilsNoLaterOne(String fault) {
    connect(BRIEF, "");
    var earlier = new AtomicReference<byte[]>();
    cable.tamper =
        reply -> {
          earlier.set(reply);
          return reply;
        };
    assertThat(field.write("Valve", 16).isAccepted()).isTrue();
    var armed = new AtomicBoolean(true);
    cable.tamper = reply -> armed.getAndSet(false) ? spoil(reply, fault, earlier.get()) : reply;
    for (int scan = 0; scan < 3; scan++) {
      var valve = field.scan().tag("Valve");
      assertThat(!valve.isGood() || valve.value() == 16).as("%s", valve.sample()).isTrue();
    }
    assertThat(armed).isFalse();
    assertThat(field.tag("Temp").problem()).isNull();
    assertThat(field.tag("Valve").problem()).isNull();
  }

  private static byte[] spoil(byte[] reply, String fault, byte[] earlier) {
    return switch (fault) {
      case "garbled" -> ByteBuffer.wrap(reply).putInt(0, 0x7F7F7F7F).array();
      case "cut short" -> Arrays.copyOf(reply, reply.length - 1);
      case "stray" ->
          ByteBuffer.allocate(earlier.length + reply.length).put(earlier).put(reply).array();
      default -> Arrays.copyOf(reply, 70_000);
    };
  }

  /** Milo parses OPC UA. */
  @Test
  void noChangeToAReplyUpsetsAParserOfOurs() {
    assumeTrue(peer != Peer.OPC_UA);
    connect(peer == Peer.MODBUS_RTU ? "50ms" : BRIEF, "", "Steps address: " + peer.steps);
    var random = new Random(15);
    cable.hangsUpAfterTampering = true;
    cable.tamper = reply -> random.nextInt(3) > 0 ? reply : mutate(reply, random);
    int rounds = 300;
    for (int round = 0; round < rounds; round++) {
      assertThat(field.scan().status()).doesNotContain("Exception");
      assertThat(field.write("Valve", 17).reason()).doesNotContain("Exception", "null");
    }
    assertThat(field.device.errors().value()).isGreaterThan(rounds / 10.0);
    cable.tamper = UnaryOperator.identity();
    field.scanUntil(() -> field.tag("Valve").isGood() && field.tag("Valve").value() == 17);
  }

  private static byte[] mutate(byte[] reply, Random random) {
    int at = random.nextInt(reply.length);
    switch (random.nextInt(5)) {
      case 0 -> {
        return Arrays.copyOf(reply, at);
      }
      case 1 -> reply[at] = (byte) random.nextInt();
      case 2 -> reply[at] = (byte) (random.nextBoolean() ? 0 : 0xFF);
      default ->
          reply[at] =
              (byte) (reply[at] + (random.nextBoolean() ? 1 : -1) * (1 + random.nextInt(4)));
    }
    return reply;
  }

  @Test
  void aBadValueIsNoReading() {
    connect(PATIENT, "bad_values: [99.9], scale: 0.5");
    field.write("Valve", 49.95);
    assertThat(field.scan().tag("Valve").problem()).isEqualTo("reads as one of its bad_values");
    field.write("Valve", 49);
    assertThat(field.scan().tag("Valve").value()).isEqualTo(49);
  }

  @Test
  void aWriteOnlyTagIsNeverReadAndShowsOnlyWhatWasWritten() {
    connect(PATIENT, "write_only: true");
    assertThat(field.tag("Valve").problem()).contains("write-only");
    assertThat(field.write("Valve", 18)).isEqualTo(Outcome.ACCEPTED);
    assertThat(valve()).isEqualTo(18);
    try (var other = peer.field(oven.port(), PATIENT, "").scan()) {
      other.write("Valve", 19);
    }
    assertThat(field.scan().tag("Valve").value()).isEqualTo(18);
  }

  @Test
  void aDeviceWithNothingToReadIsStillWatchedAndIsWrittenAgainAfterANewConnection()
      throws IOException {
    String valve =
        "Valve address: "
            + peer.valve
            + ", range: [0, 100], command: true, write_only: true, write: on-change";
    field =
        new Field(
            Path.of(""), peer.device.formatted(cable.port()) + ", timeout: " + PATIENT, valve);
    for (int i = 0; i < 2; i++) {
      assertThat(field.scan().write("Valve", 20.123)).isEqualTo(Outcome.ACCEPTED);
    }
    cable.hangUp();
    field.scanUntil(() -> !field.tag("Valve").isGood());
    assertThat(field.scan().write("Valve", 20.123)).isEqualTo(Outcome.ACCEPTED);
    assertThat(timesSent(20.123f)).isEqualTo(2);
  }

  @Test
  void onChangeSendsOnlyWhatTheDeviceDoesNotHold() {
    connect(PATIENT, "write: on-change");
    for (int i = 0; i < 3; i++) {
      assertThat(field.scan().write("Valve", 21.123)).isEqualTo(Outcome.ACCEPTED);
    }
    assertThat(timesSent(21.123f)).isOne();
    try (var other = peer.field(oven.port(), PATIENT, "").scan()) {
      other.write("Valve", 22);
    }
    field.scan().write("Valve", 21.123);
    assertThat(valve()).isEqualTo(21.123);
  }
}
