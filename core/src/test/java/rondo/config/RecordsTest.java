package rondo.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rondo.math.Range;

class RecordsTest {
  enum Action {
    OFF,
    FAIL_SAFE
  }

  record Zone(@Key(min = 0, online = true) double weight) {}

  record Settings(
      @Key(above = 0, online = true) double gain,
      @Key(byDefault = "10", unit = "s") double lagSeconds,
      @Key(byDefault = "1s", online = true) Duration reset,
      @Key(byDefault = "fail-safe") Action action,
      @Nullable Integer count,
      @Nullable Range range,
      @Key(online = true) List<Double> weights,
      Map<String, Zone> zones) {}

  @Test
  void readsUnitsDefaultsAndWordsThatYamlWouldTakeForOtherTypes() {
    Settings settings =
        Records.read(
            "{gain: 2e-3, lag: 2min, action: off, count: 010, range: [0, 5]}", Settings.class);
    assertThat(settings)
        .isEqualTo(
            new Settings(
                0.002,
                120,
                Duration.ofSeconds(1),
                Action.OFF,
                10,
                new Range(0, 5),
                List.of(),
                Map.of()));
  }

  @Test
  void suggestsTheNameInTheSameCaseWhereTwoAreAsNear() {
    assertThat(Suggestions.unknown("key", "a22", List.of("A2", "a2"))).endsWith("'a2'?");
    assertThat(Suggestions.unknown("key", "GAIN", List.of("GAINS", "gain"))).endsWith("'gain'?");
  }

  @Test
  void reportsEveryFaultWithLineKeyAndMend() {
    assertThatThrownBy(
            () ->
                Records.read(
                    "gian: 2\nreset: 30\nzones:\n  top: {weight: -1}\nlag: 1,5", Settings.class))
        .hasMessageContaining("Settings:1: gian: unknown key 'gian'; did you mean 'gain'?")
        .hasMessageContaining("Settings:1: gain: missing")
        .hasMessageContaining(
            "Settings:2: reset: expected a duration with its unit (us, ms, s, min, h or d), as in 30s")
        .hasMessageContaining("Settings:4: zones.top.weight: must be at least 0, not -1")
        .hasMessageContaining("Settings:5: lag:");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "gain: .nan | finite number",
        "gain: 1e999 | finite number",
        "gain: 1,5 | decimal point",
        "{gain: 1,5} | decimal comma",
        "gain: [1] | single value",
        "{gain: 1, gain: 2} | duplicate key",
        "{gain: 1, count: 2.5} | whole number",
        "{gain: 1, range: [5, 0]} | low below high",
        "{gain: 1, action: of} | did you mean 'off'",
        "{gain: 1 | not valid YAML",
        "gain: &a [*a] | levels deep"
      })
  void refusesByName(String yaml, String message) {
    assertThatThrownBy(() -> Records.read(yaml, Settings.class))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(message);
  }

  @Test
  void refusesAliasesThatMultiplyAFile() {
    var yaml = new StringBuilder("a0: &a0 [x, x, x, x, x, x, x, x]\n");
    for (int i = 1; i < 12; i++) {
      yaml.append("a%d: &a%d [%s]\n".formatted(i, i, ("*a" + (i - 1) + ",").repeat(8)));
    }
    assertThatThrownBy(() -> Yaml.parse(yaml.toString(), "f"))
        .hasMessageContaining("beyond the limit");
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,false",
    "UTF-8,true",
    "UTF-16LE,true",
    "UTF-16BE,true",
    "UTF-16LE,false",
    "windows-1252,false"
  })
  void readsFilesAsWindowsSavesThem(String charset, boolean marked, @TempDir Path folder)
      throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("f.yaml"),
            (marked ? "\uFEFF" : "") + "a: 1\r\nunit: °C\r\n",
            Charset.forName(charset));
    assertThat(Records.read(Yaml.read(file).get("unit"), String.class)).isEqualTo("°C");
  }

  @Test
  void tuningChangesOneValueUnderTheSameRulesAsTheFile() {
    Settings settings =
        Records.read("{gain: 2, weights: [1, 2], zones: {top: {weight: 3}}}", Settings.class);
    List<Tunable> tunables = Tunable.allOf(settings);
    assertThat(tunables)
        .extracting(Tunable::path)
        .containsExactly("gain", "reset", "weights.0", "weights.1", "zones.top.weight");
    assertThat(tunables.get(3).change(settings, Settings.class, 7))
        .isEqualTo(
            Records.read("{gain: 2, weights: [1, 7], zones: {top: {weight: 3}}}", Settings.class));
    assertThat(tunables.get(1).change(settings, Settings.class, 0.25).reset())
        .isEqualTo(Duration.ofMillis(250));
    assertThatThrownBy(() -> tunables.get(0).change(settings, Settings.class, 0))
        .hasMessageContaining("above 0");
  }

  @Property(tries = 2000, seed = "1")
  void aDamagedFileIsReadOrRefusedButNeverCrashes(@ForAll long seed) {
    var random = new Random(seed);
    var text =
        new StringBuilder(
            "gain: 2\nreset: 3s\nrange: [0, 5]\nweights:\n  - 1\nzones: {top: {weight: \"3\"}}\n");
    String junk = "{}[]:,-&*!|>'\"%@#?\\ux \t\n0.e\0";
    for (int edits = random.nextInt(5); edits >= 0; edits--) {
      int at = random.nextInt(text.length());
      text.replace(
          at, at + random.nextInt(2), String.valueOf(junk.charAt(random.nextInt(junk.length()))));
    }
    try {
      assertThat(Records.read(text.toString(), Settings.class).gain()).isPositive();
    } catch (ConfigException e) {
      assertThat(e.faults()).isNotEmpty();
    }
  }
}
