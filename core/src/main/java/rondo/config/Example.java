package rondo.config;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A folder with {@code server.yaml}, {@code plant.yaml} and {@code scenarios.yaml}, seen through
 * one scenario and the command line's overrides. Each file is read only when it is asked for.
 */
public final class Example {
  private static final int FORMAT_VERSION = 1;
  private static final List<String> ROOTS = List.of("server", "plant", "scenario");

  private record ScenarioFile(
      @Key(name = "default") @Nullable String defaultName, Map<String, Node> scenarios) {}

  private record Change(String root, String path, Node value) {}

  private final Path directory;
  private final @Nullable String scenarioName;
  private final List<String> options;
  private final List<Change> changes = new ArrayList<>();
  private Node scenario;

  /**
   * Opens a folder.
   *
   * @param scenarioName null for the files as they are
   * @param options overrides as PATH=VALUE, applied after the scenario's
   */
  public Example(Path directory, @Nullable String scenarioName, List<String> options) {
    if (!Files.isDirectory(directory)) {
      throw new ConfigException(
          directory,
          Files.exists(directory)
              ? "not a folder; name the folder that holds it"
              : "no such folder");
    }
    this.directory = directory;
    this.scenarioName = scenarioName;
    this.options = List.copyOf(options);
    this.scenario =
        new Node.Mapping(Map.of(), Origin.of(directory.resolve("scenarios.yaml").toString()));
    if (scenarioName != null) {
      inherit(scenarioFile().scenarios(), scenarioName, Origin.of("--scenario"), new ArrayList<>());
    }
    for (String option : options) {
      String[] parts = option.split("=", 2);
      if (parts.length < 2) {
        throw new ConfigException(
            "--set " + option, "expected PATH=VALUE, as in plant.parameters.k1=0.9");
      }
      addChange(parts[0], Yaml.parseOption(parts[1], "--set " + parts[0]));
    }
  }

  public Path directory() {
    return directory;
  }

  public Optional<String> scenarioName() {
    return Optional.ofNullable(scenarioName);
  }

  public List<String> options() {
    return options;
  }

  /** The same folder and overrides, through another scenario. */
  public Example withScenario(String name) {
    return new Example(directory, name, options);
  }

  public boolean has(String fileName) {
    return Files.exists(directory.resolve(fileName));
  }

  public List<String> scenarioNames() {
    return List.copyOf(scenarioFile().scenarios().keySet());
  }

  /** The scenario that {@code scenarios.yaml} names as its default, or else its first. */
  public String defaultScenario() {
    ScenarioFile file = scenarioFile();
    return Objects.requireNonNullElse(
        file.defaultName(), file.scenarios().keySet().iterator().next());
  }

  public Node server() {
    return changed("server", readVersioned(directory.resolve("server.yaml")));
  }

  public Node plant() {
    return changed("plant", readVersioned(directory.resolve("plant.yaml")));
  }

  public Scenario scenario() {
    return Records.read(changed("scenario", scenario), Scenario.class);
  }

  /** Reads a YAML file that must say which version of its format it has, and drops that key. */
  public static Node readVersioned(Path file) {
    Node root = Yaml.read(file);
    Node rest = root.without("version");
    Node version = root.get("version");
    if (version.isBlank()) {
      throw new ConfigException(
          version.origin(), "missing; start the file with 'version: " + FORMAT_VERSION + "'");
    }
    if (Records.read(version, Integer.class) != FORMAT_VERSION) {
      throw new ConfigException(
          version.origin(), "this release reads only version " + FORMAT_VERSION);
    }
    return rest;
  }

  private ScenarioFile scenarioFile() {
    Node node = readVersioned(directory.resolve("scenarios.yaml"));
    ScenarioFile file = Records.read(node, ScenarioFile.class);
    var faults = new Faults();
    Set<String> names = file.scenarios().keySet();
    if (names.isEmpty()) {
      faults.add(node.originOf("scenarios"), "missing; add at least one scenario");
    } else if (file.defaultName() != null && !names.contains(file.defaultName())) {
      faults.add(
          node.originOf("default"), Suggestions.unknown("scenario", file.defaultName(), names));
    }
    for (String name : names) {
      if (!name.matches("\\w[\\w-]{0,79}")) {
        faults.add(
            node.get("scenarios").get(name).origin(),
            "the name becomes a folder: use up to 80 letters, digits, '-' and '_'");
      }
    }
    faults.throwIfAny();
    return file;
  }

  /** A scenario starts from the one it extends: overrides add up, and any other key replaces. */
  private void inherit(Map<String, Node> all, String name, Origin askedAt, List<String> heirs) {
    Node own = all.get(name);
    if (own == null) {
      throw new ConfigException(askedAt, Suggestions.unknown("scenario", name, all.keySet()));
    }
    if (heirs.contains(name) || heirs.size() > Yaml.MAX_DEPTH) {
      throw new ConfigException(
          askedAt, "scenarios extend each other without end: " + String.join(", ", heirs));
    }
    heirs.add(name);
    Node parent = own.get("extends");
    if (!parent.isBlank()) {
      inherit(all, Records.read(parent, String.class), parent.origin(), heirs);
    }
    var entries = new LinkedHashMap<>(scenario.asMap());
    entries.putAll(own.without("extends", "set").asMap());
    scenario = new Node.Mapping(entries, own.origin());
    own.get("set").asMap().forEach(this::addChange);
  }

  private void addChange(String path, Node value) {
    String[] parts = path.split("\\.", 2);
    if (!ROOTS.contains(parts[0])) {
      throw new ConfigException(value.origin(), "a path starts with server., plant. or scenario.");
    }
    if (parts.length == 2) {
      changes.add(new Change(parts[0], parts[1], value));
    } else {
      value.asMap().forEach((key, item) -> changes.add(new Change(parts[0], key, item)));
    }
  }

  private Node changed(String root, Node base) {
    Node node = base;
    for (Change change : changes) {
      node = change.root().equals(root) ? node.with(change.path(), change.value()) : node;
    }
    return node;
  }
}
