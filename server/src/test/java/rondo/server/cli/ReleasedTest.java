package rondo.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;
import rondo.config.Example;
import rondo.server.platform.time.ManualClock;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.plc.Retained;
import rondo.server.runtime.tag.Mode;
import rondo.server.services.retention.Retention;
import rondo.server.services.retention.StateFile;
import rondo.server.services.store.DataFolder;
import rondo.server.testing.FakePlc;
import rondo.server.testing.Rondo;

/**
 * What was written for a release, or stored by it, still works. The files in {@code
 * released/62bc465} came from that commit's own program and manual, and must never be edited.
 */
class ReleasedTest {
  @TempDir static Path folder;

  /** As a plugin folder, it holds the compiled plugin. */
  private static Map<String, String> withPlugin;

  @BeforeAll
  static void copyTheFilesAndBuildThePlugin() throws IOException {
    Path released = Path.of("src/test/resources/released/62bc465");
    try (Stream<Path> files = Files.walk(released)) {
      for (Path file : files.skip(1).toList()) {
        Files.copy(file, folder.resolve(released.relativize(file)));
      }
    }
    Path services = Files.createDirectories(folder.resolve("classes/META-INF/services"));
    Files.writeString(services.resolve("rondo.control.Algorithm"), "acme.Thermostat");
    Files.writeString(services.resolve("rondo.model.ProcessType"), "acme.Oven");
    String[] javac = {
      "-proc:none", "-d", at("classes"), at("acme/Thermostat.java"), at("acme/Oven.java")
    };
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, javac)).isZero();
    withPlugin = Map.of("RONDO_PLUGINS", at("classes"));
  }

  private static String at(String name) {
    return folder.resolve(name).toString();
  }

  private static List<String> lines(String name) throws IOException {
    return Files.readAllLines(folder.resolve(name));
  }

  @Test
  void everyMemberOfTheJavaInterfaceIsStillThereAndNoneIsNewlyAbstract() throws Exception {
    List<String> then = lines("interface.txt");
    var now = new HashSet<String>();
    for (String member : then) {
      Class<?> type = Class.forName(ownerOf(member));
      Stream.of(type.getDeclaredMethods(), type.getDeclaredConstructors())
          .flatMap(Arrays::stream)
          .map(Executable::toGenericString)
          .forEach(now::add);
      Arrays.stream(type.getDeclaredFields()).map(Field::toGenericString).forEach(now::add);
    }
    assertThat(now).containsAll(then);
    assertThat(now).filteredOn(member -> member.contains(" abstract ")).isSubsetOf(then);
  }

  /** A constructor's name is its type's; any other member's is one longer. */
  private static String ownerOf(String member) {
    String name = member.replaceFirst("\\(.*", "").replaceFirst(".* ", "");
    return name.replaceFirst("^((?:[a-z]+\\.)+[A-Z][\\w$]*).*", "$1");
  }

  @Test
  void everyCommandStillTakesItsOptions() throws IOException {
    for (String line : lines("options.txt")) {
      CommandLine command = Main.commandLine();
      for (String word : line.split(" ", -1)) {
        if (word.startsWith("--")) {
          assertThat(command.getCommandSpec().findOption(word)).as(line).isNotNull();
        } else {
          command = command.getSubcommands().get(word);
        }
      }
    }
  }

  @Test
  void thePluginControlsItsPlantAsItDidAndItsOldRunReplays() throws Exception {
    try (var run = new Rondo(withPlugin, "simulate", at("acme"), "--out", at("again"))) {
      assertThat(run.exitStatus()).as(run.output()).isZero();
    }
    assertThat(lines("again/trend.csv")).isEqualTo(lines("run/trend.csv"));
    try (var replay = new Rondo(withPlugin, "replay", at("acme"), at("run/trend.csv"))) {
      assertThat(replay.exitStatus()).isZero();
      assertThat(replay.output())
          .contains("scenario warm-up", "the same as the loop proposed then");
    }
  }

  @Test
  void theDataFolderOpensWhole() throws Exception {
    try (var device = new FakePlc();
        var server =
            new Rondo(
                withPlugin,
                "serve",
                at("acme"),
                "--data",
                at("data"),
                "--modbus-port=" + device.port(),
                "--opcua-port=0",
                "--http-port=0")) {
      String site = server.await("(http://\\S+)/health");
      JsonNode tags = new ObjectMapper().readTree(get(site + "/api/tags"));
      assertThat(lines("paths.txt")).allMatch(tags::has);
      assertThat(tags.at("/Tags.Setpoint/value").asDouble()).isEqualTo(150);
      assertThat(tags.at("/Loops.oven.Tuning.band/value").asDouble()).isEqualTo(3.5);
      assertThat(tags.at("/Loops.oven.Mode/value").asInt()).isEqualTo(Mode.AUTO.number());
      assertThat(tags.at("/Loops.oven.Status/value").asText()).startsWith("Tripped: Smoke read 1");
      for (String record : List.of("history.csv", "alarms.csv", "audit.csv")) {
        assertThat(get(site + "/api/" + record).lines()).containsAll(lines(record));
      }
      assertThat(get(site + "/metrics")).contains(lines("metrics.txt"));
      assertThat(server.output()).doesNotContain("ERROR");
    }
  }

  private static String get(String url) throws IOException, InterruptedException {
    String login = Base64.getEncoder().encodeToString("ana:open sesame".getBytes(UTF_8));
    var request = HttpRequest.newBuilder(URI.create(url)).header("Authorization", "Basic " + login);
    return HttpClient.newHttpClient()
        .send(request.build(), HttpResponse.BodyHandlers.ofString())
        .body();
  }

  @ParameterizedTest
  @ValueSource(strings = {"batch", "bioreactor", "catofin", "rfr", "van-de-vusse", "wood-berry"})
  void eachExampleLoadsAndItsControllerGoesOnFromWhatItHadLearned(String name) throws IOException {
    Path example = folder.resolve("controllers").resolve(name);
    Optional<Retained> stored =
        new StateFile(example.resolve(StateFile.NAME))
            .load().stream().filter(row -> row.state() != null).findFirst();
    assertThat(stored.isPresent()).isNotEqualTo(name.equals("wood-berry")); // mpc keeps none
    var clock = new ManualClock(stored.map(Retained::epochMillis).orElse(0L));
    var plc = new Plc(new Example(example, null, List.of()).server(), example, clock, clock);
    try (var data = DataFolder.open(example);
        var unused = new Retention(plc, data, clock)) {
      assertThat(plc.table().get("Stores.state.Fault").value()).isZero();
      assertThat(plc.loops().get(0).configured().controller().save())
          .usingRecursiveComparison()
          .isEqualTo(stored.map(Retained::state));
    }
  }
}
