package rondo.server.api.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.lang.reflect.Proxy;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.bouncycastle.openssl.jcajce.JcaPKCS8Generator;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rondo.server.api.Address;
import rondo.server.platform.pki.ServerIdentity;
import rondo.server.platform.time.SystemClock;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.services.scada.ScadaServices;
import rondo.server.testing.Bench;
import rondo.server.testing.FakePlc;
import rondo.server.testing.Issuer;
import rondo.server.testing.Rondo;

/** The HTTP server through real sockets. */
class WebEndpointTest {
  @TempDir Path data;

  private final Bench bench = new Bench("security.anonymous=operate", "tags.Temp.alarms={hi: 150}");
  private final Address address = new Address("HTTP", "", "127.0.0.1", 0).verified();
  private final Deque<AutoCloseable> open = new ArrayDeque<>(List.of(bench));
  private final CompletableFuture<Double> speed = new CompletableFuture<>();

  private ScadaServices serve(@Nullable ServerIdentity tls) {
    var scada = bench.scada(data);
    open.push(scada);
    // A simulator that holds up whoever asks for its speed.
    var simulated =
        (Simulated)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {Simulated.class},
                (self, method, arguments) ->
                    switch (method.getName()) {
                      case "speed" -> speed.join();
                      case "isPaused" -> false;
                      case "parameters" -> Map.of();
                      default -> List.of();
                    });
    var web = new WebEndpoint(scada, () -> true, address, tls, simulated, new SystemClock());
    open.push(web);
    bench.parts.add(web);
    return scada;
  }

  @AfterEach
  void closeAll() throws Exception {
    speed.complete(1.0);
    while (!open.isEmpty()) {
      open.pop().close();
    }
  }

  private Socket connect() throws IOException {
    var socket = new Socket();
    open.push(socket);
    socket.setReceiveBufferSize(64 << 10);
    socket.setSoTimeout(60_000);
    socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), address.port()));
    return socket;
  }

  private BufferedReader send(String request, String headers, String body) throws IOException {
    Socket socket = connect();
    String head =
        request + " HTTP/1.1\r\n" + headers + "Content-Length: " + body.length() + "\r\n\r\n";
    socket.getOutputStream().write((head + body).getBytes(UTF_8));
    return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
  }

  private BufferedReader get(String path) throws IOException {
    return send("GET " + path, "", "");
  }

  private BufferedReader post(String path, String json) throws IOException {
    return send("POST " + path, "Content-Type: application/json\r\n", json.replace('\'', '"'));
  }

  private static int status(BufferedReader reply) throws IOException {
    return Integer.parseInt(reply.readLine().substring(9, 12));
  }

  private static String lineWith(String part, BufferedReader reply) {
    return reply.lines().filter(line -> line.contains(part)).findFirst().orElseThrow();
  }

  private static JsonNode json(BufferedReader reply) throws IOException {
    assertThat(lineWith("content-type", reply)).endsWith("application/json");
    return new ObjectMapper().readTree(lineWith("{", reply));
  }

  @Test
  void aBadValueIsNullAndComesWithItsCauseAndItsLastValue() throws IOException {
    serve(null);
    bench.run(200).device.behaviour = FakePlc.Behaviour.HANG_UP;
    bench.run(200);

    JsonNode tags = json(get("/api/tags?path=Tags.Temp&path=Devices.plc.Connected"));
    assertThat(tags.at("/Tags.Temp/value").isNull()).isTrue();
    assertThat(tags.at("/Tags.Temp/quality").asText()).isEqualTo("no_connection");
    assertThat(tags.at("/Tags.Temp/problem").asText()).contains("device plc");
    assertThat(tags.at("/Tags.Temp/last_value").asDouble()).isEqualTo(200);
    assertThat(tags.at("/Devices.plc.Connected/value")).hasToString("false");
  }

  @Test
  void severalValuesAreWrittenAllOrNoneAndEachIsAudited() throws IOException {
    serve(null);
    bench.run(200);
    String both = "{'values': {'Tags.Target': 70, 'Loops.main.Tuning.factor': %s}}";
    assertThat(json(post("/api/write", both.formatted("-1"))).get("reason").asText())
        .startsWith("Loops.main.Tuning.factor: outside the range");
    assertThat(status(post("/api/write", both.formatted("'2'")))).isEqualTo(400);
    assertThat(status(post("/api/write", "{'values': {'Tags.Target': 70, 'Tags.No': 1}}")))
        .isEqualTo(404);
    assertThat(status(post("/api/write", "{'values': {'Tags.Target': 70}, 'value': 1}")))
        .isEqualTo(400);
    assertThat(status(post("/api/write", "{'values': {}}"))).isEqualTo(400);
    assertThat(bench.tag("Tags.Target").value()).isEqualTo(60);

    assertThat(status(post("/api/write", both.formatted("2")))).isEqualTo(200);
    assertThat(bench.tag("Tags.Target").value()).isEqualTo(70);
    assertThat(bench.tag("Loops.main.Tuning.factor").value()).isEqualTo(2);
    assertThat(json(get("/api/audit")).findValuesAsText("target"))
        .filteredOn(target -> target.startsWith("Tags.Target"))
        .contains("Tags.Target, Tags.No")
        .hasSize(5);
  }

  @Test
  void anAlarmKeepsItsStartAndItsCommandsAreAuditedUnderTheColumnsNames() throws IOException {
    ScadaServices scada = serve(null);
    bench.run(200);
    scada.alarms().update();
    JsonNode raised = json(get("/api/alarms")).get(0);
    bench.skip(5000);

    String about = "{'id': 'Tags.Temp.Limit', 'event': " + raised.get("event");
    assertThat(status(post("/api/comment", about + ", 'comment': 'hot'}"))).isEqualTo(200);
    assertThat(status(post("/api/acknowledge", about + "}"))).isEqualTo(200);
    assertThat(json(post("/api/comment", about + ", 'coment': ''}")).get("reason").asText())
        .contains("did you mean 'comment'");

    JsonNode seen = json(get("/api/alarms")).get(0);
    assertThat(seen.get("since")).isEqualTo(raised.get("time")).isNotEqualTo(seen.get("time"));
    assertThat(seen.get("comment").asText()).isEqualTo("hot");
    JsonNode audit = json(get("/api/audit?from=" + raised.get("time")));
    assertThat(audit.findValuesAsText("outcome"))
        .containsExactly("refused", "accepted", "accepted");
    assertThat(lineWith("time,", get("/api/audit.csv")))
        .endsWith(audit.get(0).properties().stream().map(Map.Entry::getKey).collect(joining(",")));
  }

  @Test
  void anAlarmThatIsShelvedAheadOfTimeSaysWhichItIs() throws IOException {
    serve(null);
    assertThat(status(post("/api/shelve", "{'id': 'Loops.main.Shed', 'duration_s': 60}")))
        .isEqualTo(200);
    assertThat(json(get("/api/alarms")).findValuesAsText("message"))
        .containsExactly("Loops.main.Shed has not been active");
  }

  @ParameterizedTest
  @CsvSource({
    "/api/history?path=Tags.Temp, 200",
    "/api/history?path=Tags.Temp&from=2027-01-15T09:00+01:00&to=1800000009000, 200",
    "/api/history?path=Tags.Temp&from=1800000000, 400",
    "/api/history?path=Tags.Temp&points=10001, 400",
    "/api/history?path=Tags.Tmp, 404",
    "/api/history.csv?path=Tags.Tmp, 404",
    "/api/audit?limit=0, 400"
  })
  void aQueryIsChecked(String path, int status) throws IOException {
    serve(null);
    assertThat(status(get(path))).isEqualTo(status);
  }

  @Test
  void anotherHostAndALargeBodyAreRefused() throws IOException {
    serve(null);
    assertThat(status(send("GET /api/tags", "Host: elsewhere.example\r\n", ""))).isEqualTo(421);
    assertThat(status(post("/api/write", " ".repeat(65 << 10)))).isEqualTo(413);
  }

  @Test
  void beyondItsWorkersAndItsQueueTheServerRefusesAtOnce() throws IOException {
    serve(null);
    var replies = new ArrayList<BufferedReader>();
    for (int i = 0; i < 8 + 64 + 1; i++) {
      replies.add(get("/api/demo"));
    }
    Rondo.eventually(() -> replies.stream().anyMatch(WebEndpointTest::isReady));
    speed.complete(1.0);

    var statuses = new ArrayList<Integer>();
    for (BufferedReader reply : replies) {
      statuses.add(status(reply));
    }
    assertThat(statuses).containsOnly(200, 503).containsOnlyOnce(503);
  }

  private static boolean isReady(BufferedReader reply) {
    try {
      return reply.ready();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  void streamsAndConnectionsAreLimited() throws IOException {
    serve(null);
    var streams = new ArrayList<BufferedReader>();
    for (int i = 0; i < 50; i++) {
      streams.add(get("/api/stream"));
    }
    streams.forEach(stream -> lineWith("event: values", stream));
    assertThat(status(get("/api/stream"))).isEqualTo(503);

    for (int i = 51; i < 200; i++) {
      assertThat(status(get("/api/session"))).isEqualTo(200);
    }
    assertThat(status(get("/api/session"))).isEqualTo(503);
  }

  @Test
  void aSlowBrowserHoldsUpNobodyAndLaterGetsThePresentState() throws IOException {
    Tag text = bench.plc.table().add(TagSpec.of("Text", TagSpec.Type.TEXT, "", ""));
    serve(null);
    BufferedReader slow = get("/api/stream");
    BufferedReader quick = get("/api/stream");
    lineWith("event: alarms", slow);

    text.setDetail("long" + " ".repeat(8 << 20)); // more than the sockets hold
    lineWith("\"long", quick);
    for (String word : List.of("missed", "present")) {
      text.setDetail(word);
      lineWith('"' + word, quick);
    }

    lineWith("\"long", slow);
    assertThat(lineWith("\"Text\"", slow)).contains("present", "Tags.Target");
  }

  @Test
  void aCertificateOfTheUsersOwnIsServedWithItsChain() throws Exception {
    Issuer root = Issuer.root("plant");
    Issuer deputy = root.authority("web");
    Issuer own = deputy.application("rondo", "EC");
    Path chain = Issuer.write(data.resolve("chain.pem"), own.certificate(), deputy.certificate());
    Path key =
        Issuer.write(data.resolve("key.pem"), new JcaPKCS8Generator(own.keys().getPrivate(), null));
    serve(ServerIdentity.read(chain, key));

    KeyStore trusted = KeyStore.getInstance("PKCS12");
    trusted.load(null, null);
    trusted.setCertificateEntry("root", root.certificate());
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(trusted);
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(null, trust.getTrustManagers(), null);
    var request =
        HttpRequest.newBuilder(URI.create("https://localhost:" + address.port() + "/api/session"))
            .build();
    assertThat(
            HttpClient.newBuilder()
                .sslContext(tls)
                .build()
                .send(request, HttpResponse.BodyHandlers.ofString())
                .body())
        .contains("engineer");

    Path other = Issuer.write(data.resolve("other.pem"), root.keys().getPrivate());
    assertThatThrownBy(() -> ServerIdentity.read(chain, other))
        .hasMessageContaining("does not belong to");
    Path rsa = Issuer.write(data.resolve("rsa.pem"), root.certificate());
    assertThatThrownBy(() -> ServerIdentity.read(rsa, key))
        .hasMessageContaining("does not belong to");
  }
}
