package rondo.server.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.TimeoutException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.TagFilter;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;
import rondo.config.Node;
import rondo.config.Yaml;

/** Switches off each protection in turn, in a copy of its source, to see that a test notices. */
class ProtectionsTest {
  private static final String CLASS_PATH = System.getProperty("java.class.path");
  private static final int NOTICED = 3;

  record Protection(Path source, String code, String without, String test) {
    /** Line breaks do not count, so that the formatter may move them. */
    Pattern pattern() {
      return Pattern.compile(
          Arrays.stream(code.split("\\s+"))
              .map(Pattern::quote)
              .collect(Collectors.joining("\\s*")));
    }
  }

  static Stream<Named<Protection>> protections() throws IOException {
    Node rows =
        Yaml.parse(
            Files.readString(Path.of("src/test/resources/protections.yaml")), "protections.yaml");
    return rows.asMap().entrySet().stream()
        .map(row -> Named.of(row.getKey(), read(row.getValue())));
  }

  private static Protection read(Node row) {
    String name = row.get("in").text().replace('.', '/') + ".java";
    Path source = Path.of("src/main/java/rondo/server", name);
    return new Protection(
        Files.exists(source) ? source : Path.of("../core/src/main/java/rondo", name),
        row.get("code").text(),
        row.get("without").text(),
        row.asMap().containsKey("test")
            ? "rondo.server." + row.get("test").text()
            : FaultSimulationTest.class.getName());
  }

  @Test
  void eachStillNamesOnePlaceInTheCode() throws IOException {
    for (Named<Protection> row : protections().toList()) {
      Protection protection = row.getPayload();
      assertThat(protection.pattern().matcher(Files.readString(protection.source())).results())
          .as(row.getName())
          .hasSize(1);
    }
  }

  @ParameterizedTest
  @MethodSource("protections")
  @Tag("long")
  void itsLossIsNoticed(Protection protection, @TempDir Path classes) throws Exception {
    String edited =
        protection
            .pattern()
            .matcher(Files.readString(protection.source()))
            .replaceFirst(Matcher.quoteReplacement(protection.without()));
    Path copy = Files.writeString(classes.resolve(protection.source().getFileName()), edited);
    int compiled =
        ToolProvider.getSystemJavaCompiler()
            .run(
                null,
                null,
                null,
                "-proc:none",
                "-encoding",
                "UTF-8",
                "-cp",
                CLASS_PATH,
                "-d",
                classes.toString(),
                copy.toString());
    assertThat(compiled).as("the compiler's status").isZero();

    Process trial =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Drondo.schedules=2000",
                "-Djunit.jupiter.execution.timeout.testable.method.default=20s",
                "-Djunit.jupiter.execution.timeout.thread.mode.default=SEPARATE_THREAD",
                "-cp",
                classes + File.pathSeparator + CLASS_PATH,
                Trial.class.getName(),
                protection.test())
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    String verdict = new String(trial.getInputStream().readAllBytes(), UTF_8);
    System.out.println(protection.code() + "\n    " + verdict);
    assertThat(trial.waitFor()).as(verdict).isEqualTo(NOTICED);
  }

  /**
   * Runs one test class. A protection's loss must fail an assertion or hang it, not merely crash
   * it.
   */
  public static final class Trial {
    public static void main(String[] arguments) {
      var listener = new SummaryGeneratingListener();
      LauncherFactory.create()
          .execute(
              LauncherDiscoveryRequestBuilder.request()
                  .selectors(DiscoverySelectors.selectClass(arguments[0]))
                  .filters(TagFilter.excludeTags("long"))
                  .build(),
              listener);
      boolean noticed = false;
      for (var failure : listener.getSummary().getFailures()) {
        Throwable why = failure.getException();
        System.out.println(String.valueOf(why.getMessage()).strip().replaceAll("\\s+", " "));
        noticed |= why instanceof AssertionError || why instanceof TimeoutException;
      }
      Runtime.getRuntime().halt(noticed ? NOTICED : 0);
    }
  }
}
