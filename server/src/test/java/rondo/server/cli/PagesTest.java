package rondo.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;
import rondo.config.Yaml;
import rondo.model.Processes;

/** What holds for every page of the manual: its links, its examples and its list of commands. */
class PagesTest {
  private static final Path README = Path.of("../README.md");
  private static final Path DOCS = Path.of("../docs");
  private static final Path COMMANDS = Path.of("../docs/start/commands.md");

  private static List<Path> filesIn(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(Files::isRegularFile).sorted().toList();
    }
  }

  private static List<Path> pages() throws IOException {
    try (Stream<Path> files = Files.walk(DOCS)) {
      return Stream.concat(Stream.of(README), files.sorted())
          .filter(file -> file.toString().endsWith(".md"))
          .toList();
    }
  }

  private static List<MatchResult> all(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().toList();
  }

  private static List<String> firstGroups(String regex, String text) {
    return all(regex, text).stream().map(found -> found.group(1)).toList();
  }

  private static String prose(Path page) throws IOException {
    return Files.readString(page).replaceAll("(?s)```.*?```", "");
  }

  /** As GitHub makes them from the headings. */
  private static List<String> anchors(Path page) throws IOException {
    return firstGroups("(?m)^#+ (.*)", prose(page)).stream()
        .map(h -> h.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\d _-]", "").replace(' ', '-'))
        .toList();
  }

  @Test
  void everyLinkLeadsSomewhere() throws IOException {
    var broken = new ArrayList<String>();
    for (Path page : pages()) {
      for (MatchResult link : all("]\\((?!https?:)([^)#]*)(?:#([^)]*))?\\)", prose(page))) {
        Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
        if (Files.notExists(target)
            || (link.group(2) != null && !anchors(target).contains(link.group(2)))) {
          broken.add(page.getFileName() + ": " + link.group());
        }
      }
    }
    assertThat(broken).isEmpty();
  }

  @Test
  void theIndexLeadsToEveryPage() throws IOException {
    var reached = new HashSet<>(List.of(README, DOCS.resolve("README.md")));
    for (String name : List.of("README.md", "controllers/choosing.md")) {
      Path index = DOCS.resolve(name);
      firstGroups("]\\(([^)#]+)", prose(index))
          .forEach(link -> reached.add(index.resolveSibling(link).normalize()));
    }
    assertThat(reached).containsAll(pages());
  }

  @Test
  void everyPageThatTheProgramOrAnExampleNamesExists() throws IOException {
    for (String folder : List.of("config", "deploy", "server/src/main")) {
      try (Stream<Path> files = Files.walk(Path.of("..", folder))) {
        for (Path file :
            files.filter(one -> one.toString().matches(".*\\.(yaml|service|java|js)")).toList()) {
          assertThat(firstGroups("docs/([\\w/-]+\\.md)", Files.readString(file)))
              .as("%s", file)
              .allMatch(page -> Files.exists(DOCS.resolve(page)));
        }
      }
    }
  }

  @Test
  void theCommandsAndOptionsAreThoseOfTheProgram() throws IOException {
    Map<String, CommandLine> commands = new TreeMap<>(Main.commandLine().getSubcommands());
    commands.put("plant", new CommandLine(rondo.sim.Main.class));
    var forms = new ArrayList<String>();
    var takers = new TreeMap<String, Set<String>>();
    commands.forEach(
        (name, command) -> {
          forms.add("`" + name + " ");
          command.getSubcommands().keySet().forEach(sub -> forms.add("`" + name + " " + sub));
          Stream.concat(Stream.of(command), command.getSubcommands().values().stream())
              .flatMap(one -> one.getCommandSpec().options().stream())
              .filter(option -> !option.hidden() && !option.usageHelp())
              .map(OptionSpec::longestName)
              .forEach(option -> takers.computeIfAbsent(option, o -> new TreeSet<>()).add(name));
        });
    String page = prose(COMMANDS);
    assertThat(page.replace("` |", " ` |")).contains(forms);

    var written = new TreeMap<String, Set<String>>();
    for (MatchResult row : all("(?m)^\\| (`--[^|]*)\\|([^|]*)\\|", page)) {
      for (String option : firstGroups("`(--[\\w-]+)", row.group(1))) {
        written
            .computeIfAbsent(option, o -> new TreeSet<>())
            .addAll(firstGroups("`(\\w+)`", row.group(2)));
      }
    }
    assertThat(written)
        .as("each option in docs/start/commands.md, with the commands that take it")
        .containsExactlyInAnyOrderEntriesOf(takers);
  }

  /** A whole file starts with a comment that gives its path. It may replace an example's. */
  @Test
  void everyExampleIsYamlAndEveryWholeFileLoads(@TempDir Path root) throws IOException {
    var folders = new TreeSet<Path>();
    for (Path page : pages()) {
      for (String block : firstGroups("(?s)```yaml\n(.*?)```", Files.readString(page))) {
        // The plugin's files load only with the plugin, which ManualTest builds.
        if (Yaml.parse(block.stripIndent(), page.toString()).get("version").isBlank()
            || page.endsWith("plugins.md")) {
          continue;
        }
        assertThat(block).as("a whole file in %s", page).matches("(?s)# \\S+/\\S+\\.yaml\n.*");
        Path file = Path.of(block.substring(2, block.indexOf('\n')));
        Path folder = root.resolve(file.getParent());
        if (folders.add(Files.createDirectories(folder)) && file.startsWith("config")) {
          for (Path own : filesIn(Path.of("..").resolve(file.getParent()))) {
            Files.copy(own, folder.resolve(own.getFileName()));
          }
        }
        Files.writeString(root.resolve(file), block);
      }
    }
    assertThat(folders).contains(root.resolve("oven"));
    for (Path folder : folders) {
      if (Files.notExists(folder.resolve("server.yaml"))) {
        Processes.find("model.yaml", folder);
        continue;
      }
      var output = new StringWriter();
      int status =
          Main.commandLine()
              .setOut(new PrintWriter(output))
              .setErr(new PrintWriter(output))
              .execute("check", folder.toString());
      assertThat(status).as("%s", output).isZero();
    }
  }
}
