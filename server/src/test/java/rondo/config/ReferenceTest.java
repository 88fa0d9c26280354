package rondo.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import rondo.control.Algorithm;
import rondo.model.ProcessType;

/** Holds the manual's tables of keys against the records that the files are read into. */
class ReferenceTest {
  private static final Path DOCS = Path.of("../docs");

  private static final Path INDEX = DOCS.resolve("configure/configuration.md");

  /** Records with a {@link Key} that no user writes. */
  private static final Pattern INTERNAL = Pattern.compile(".*\\.(KeySpec|Users)\\$.*");

  private static final List<Class<?>> TYPES = new ArrayList<>();
  private static final List<KeyTable> TABLES = new ArrayList<>();

  @BeforeAll
  static void readTheCodeAndTheManual() throws Exception {
    for (String module : List.of("core", "plant-sim", "server")) {
      Path root = Path.of("..", module, "src/main/java");
      for (Path source : files(root, ".java")) {
        String name = root.relativize(source).toString().replace(File.separatorChar, '.');
        if (!name.endsWith("-info.java")) {
          Class<?> type =
              Class.forName(
                  name.replaceFirst("\\.java$", ""), false, ReferenceTest.class.getClassLoader());
          Arrays.stream(type.getNestMembers())
              .filter(member -> member.isRecord() || member.isEnum())
              .forEach(TYPES::add);
        }
      }
    }
    for (Path page : files(DOCS, ".md")) {
      TABLES.addAll(KeyTable.allOn(page));
    }
  }

  private static List<Path> files(Path root, String ending) throws IOException {
    try (Stream<Path> all = Files.walk(root)) {
      return all.filter(file -> file.toString().endsWith(ending)).sorted().toList();
    }
  }

  private static String nameOf(Class<?> type) {
    return type.getName().replace('$', '.');
  }

  private static Class<?> typeOf(KeyTable table, String source) {
    String name = source.substring(source.indexOf(':') + 1);
    List<Class<?>> fits = TYPES.stream().filter(t -> nameOf(t).endsWith("." + name)).toList();
    assertThat(fits).as("%sthe record %s", table.place(-1), name).hasSize(1);
    return fits.get(0);
  }

  private static List<Class<?>> typesOf(KeyTable table) {
    return table.sources().stream()
        .filter(source -> !source.startsWith("+"))
        .<Class<?>>map(source -> typeOf(table, source))
        .toList();
  }

  /** Adds the records that it comes by to {@code seen}. */
  private static List<KeyRow> keysOf(KeyTable table, Set<Class<?>> seen) {
    var apart = new HashSet<Class<?>>();
    TABLES.forEach(other -> apart.addAll(typesOf(other)));
    var keys = new ArrayList<KeyRow>();
    for (String source : table.sources()) {
      if (source.startsWith("+")) {
        keys.add(KeyRow.byHand(source.substring(1)));
      } else {
        String prefix = source.substring(0, Math.max(0, source.indexOf(':')));
        keys.addAll(KeyRow.allOf(typeOf(table, source), prefix, apart, seen));
      }
    }
    return keys;
  }

  /** Less those that only tests have. */
  private static List<Algorithm<?>> algorithms() {
    var all = new ArrayList<Algorithm<?>>();
    ServiceLoader.load(Algorithm.class).forEach(all::add);
    all.removeIf(algorithm -> !TYPES.contains(algorithm.settingsType()));
    return all;
  }

  private static void assertNone(List<String> faults) {
    assertThat(faults)
        .withFailMessage("The manual differs from the code:%n%s", String.join("\n", faults))
        .isEmpty();
  }

  @Test
  void everyTableSaysWhatItsRecordsSay() {
    assertNone(
        TABLES.stream().flatMap(t -> t.faults(keysOf(t, new HashSet<>())).stream()).toList());
  }

  @Test
  void everyRecordOfKeysHasOneTable() {
    var seen = new HashSet<Class<?>>();
    TABLES.forEach(table -> keysOf(table, seen));
    var needed = new HashSet<Class<?>>();
    algorithms().forEach(algorithm -> needed.add(algorithm.settingsType()));
    TYPES.stream()
        .filter(type -> type.isRecord() && !INTERNAL.matcher(type.getName()).matches())
        .filter(type -> KeySpec.allOf(type).stream().anyMatch(s -> !s.key().equals(KeySpec.PLAIN)))
        .forEach(needed::add);
    needed.removeAll(seen);
    assertNone(
        needed.stream()
            .map(
                type ->
                    "on its topic's page, put <!-- keys: "
                        + nameOf(type).substring(6)
                        + " --> above a new table")
            .toList());
    assertThat(TABLES.stream().flatMap(table -> typesOf(table).stream())).doesNotHaveDuplicates();
  }

  @Test
  void theIndexLeadsToEveryTableControllerAndProcess() throws IOException {
    var wanted = new ArrayList<String>();
    TABLES.stream()
        .map(table -> INDEX.getParent().relativize(table.page()).toString())
        .filter(page -> !page.equals("configuration.md"))
        .forEach(page -> wanted.add("](" + page));
    algorithms().forEach(algorithm -> wanted.add("[`" + algorithm.type() + "`]("));
    ServiceLoader.load(ProcessType.class).forEach(type -> wanted.add("[`" + type.name() + "`]("));
    String index = Files.readString(INDEX);
    assertNone(
        wanted.stream()
            .filter(link -> !index.contains(link))
            .map(
                link ->
                    "docs/configure/configuration.md: add a link with "
                        + link
                        + "...) to the index")
            .toList());
  }

  private record Oven(
      @Key(byDefault = "2", unit = "kW", min = 0, max = 9, online = true) double power,
      int shelves) {}

  @Test
  void aWrongAMissingAndAnExtraRowEachGetTheirMend() {
    var table =
        new KeyTable(
            Path.of("oven.md"),
            1,
            List.of("Oven"),
            List.of(
                "| Key | Type | Default | Online | Meaning |",
                "|---|---|---|---|---|",
                "| `power` | number | `3` | no | Of the heater |",
                "| `door` | bool | required | no | Open |"));
    assertThat(table.faults(KeyRow.allOf(Oven.class, "", Set.of(), new HashSet<>())))
        .containsExactly(
            "oven.md:4: write | `power` | kW, 0 to 9 | `2` | yes | Of the heater |",
            "oven.md:5: remove `door`: there is no such key, or it stands twice",
            "oven.md:6: add | `shelves` | integer | required | no | (Meaning, in words) |");
  }
}
