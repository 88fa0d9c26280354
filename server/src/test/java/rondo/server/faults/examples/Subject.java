package rondo.server.faults.examples;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import rondo.config.Example;
import rondo.config.Node;
import rondo.config.Records;
import rondo.config.Yaml;
import rondo.model.Plant;
import rondo.model.Processes;
import rondo.model.Signal;
import rondo.server.platform.time.ManualClock;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.plc.Plc;
import rondo.server.testing.Rondo;

/**
 * An example's server, with every device tag moved to a float of one test device, and a recording
 * of its plant to play to it. A recording costs nothing to play again, and since it does not answer
 * the controller, it also tries the controller with a plant that disobeys.
 */
final class Subject {
  static final int RECORDED_TICKS = 80;

  private static final List<String> CASCADE =
      List.of(
          "server.loops=null",
          "server.tags.FaceGoal={range: [300, 800], fail_safe: 400, rate_limit: 5}",
          "server.loops.outer={period: 2s, controller: {type: pid, gain: 1, integral_time: 20s},"
              + " bind: {measurement: TempCatalystA, setpoint: TemperatureLimit, output: FaceGoal}}",
          "server.loops.inner={period: 1s, controller: {type: pid, gain: 20, derivative_time: 1s},"
              + " bind: {measurement: TempFaceA, setpoint: FaceGoal, output: HeaterPower}}");

  final String name;
  final Path directory;
  final Node server;
  final Set<String> types;

  /** The place of each device tag, counted in floats. */
  final Map<String, Integer> places = new LinkedHashMap<>();

  final Set<String> holding = new HashSet<>();
  final Set<String> booleans = new HashSet<>();
  final List<Map<String, Double>> recording = new ArrayList<>();

  /** The loops as the example has them, never run. */
  final List<Loop> loops;

  /** Half the shortest period. */
  final long tickNs;

  /**
   * A cascade of PID loops, each example, and its first scenario with each other type of
   * controller.
   */
  static List<Subject> all() throws IOException {
    var subjects = new ArrayList<Subject>();
    subjects.add(new Subject("cascade", new Example(Path.of(Rondo.RFR), null, CASCADE)));
    var covered = new HashSet<>(Set.of("pid"));
    try (Stream<Path> folders = Files.list(Path.of("../config"))) {
      for (Path folder : folders.sorted().toList()) {
        var plain = new Example(folder, null, List.of());
        if (!plain.has("plant.yaml") || !plain.has("scenarios.yaml")) {
          continue;
        }
        subjects.add(new Subject(folder.getFileName().toString(), plain));
        covered.addAll(typesOf(plain.server()));
        for (String scenario : plain.scenarioNames()) {
          Example varied = plain.withScenario(scenario);
          if (varied.scenario().refused() == null && covered.addAll(typesOf(varied.server()))) {
            subjects.add(new Subject(folder.getFileName() + "/" + scenario, varied));
          }
        }
      }
    }
    return subjects;
  }

  private static Set<String> typesOf(Node server) {
    var types = new TreeSet<String>();
    for (Node loop : server.get("loops").asMap().values()) {
      types.add(Records.read(loop.get("controller").get("type"), String.class));
    }
    return types;
  }

  private Subject(String name, Example example) {
    this.name = name;
    directory = example.directory();
    Node node = example.server();
    types = typesOf(node);
    var clock = new ManualClock(0);
    loops = new Plc(node, directory, clock, clock).loops();
    tickNs = loops.stream().mapToLong(loop -> loop.config().periodNs()).min().orElseThrow() / 2;
    node = set(node, "tags.TestPermit", "{device: plc, address: 'input:0', type: bool}");
    node = set(node, "tags.TestHazard", "{device: plc, address: 'input:0', type: float32}");
    for (Loop loop : loops) {
      String beat = "{device: plc, address: 'holding:0', type: float32, range: [0, 9]}";
      node = set(node, "tags.TestBeat-" + loop.name(), beat);
      node = spied(node, "loops." + loop.name() + ".controller", loop);
    }
    for (var tag : node.get("tags").asMap().entrySet()) {
      if (!tag.getValue().get("device").isBlank()) {
        node = moved(node, tag.getKey(), tag.getValue());
      }
    }
    server =
        set(
            node.without("devices"),
            "devices.plc",
            "{driver: modbus, host: 127.0.0.1, timeout: 60s}");
    record(example.plant());
  }

  static Node set(Node node, String path, Object yaml) {
    return node.with(path, Yaml.parse(yaml.toString(), path));
  }

  private static Node spied(Node node, String path, Loop loop) {
    return set(set(node, path, "null"), path + ".type", "spy")
        .with(path + ".inner", loop.config().controller());
  }

  private Node moved(Node node, String tag, Node keys) {
    String address = Records.read(keys.get("address"), String.class);
    boolean isBoolean = Records.read(keys.get("type"), String.class).equals("bool");
    boolean isHolding = address.startsWith("holding") || address.startsWith("coil");
    int place = places.size();
    places.put(tag, place);
    if (isBoolean) {
      booleans.add(tag);
    }
    if (isHolding) {
      holding.add(tag);
    }
    return set(
        node,
        "tags." + tag,
        "{device: plc, address: '%s:%s', type: %s, scale: null, offset: null}"
            .formatted(isHolding ? "holding" : "input", 2 * place, isBoolean ? "bool" : "float32"));
  }

  private void record(Node file) {
    Plant plant =
        Processes.find(Records.read(file.get("model"), String.class), directory)
            .plant(file.get("parameters"), 1);
    List<String> signals = plant.signals().stream().map(Signal::name).toList();
    file.get("initial")
        .asMap()
        .forEach(
            (signal, value) ->
                plant.write(signals.indexOf(signal), Records.read(value, Double.class)));
    for (int tick = 0; tick < RECORDED_TICKS; tick++) {
      plant.advanceTo(tick * tickNs);
      var values = new HashMap<String, Double>();
      for (int i = 0; i < signals.size(); i++) {
        if (places.containsKey(signals.get(i))) {
          values.put(signals.get(i), plant.read(i));
        }
      }
      recording.add(values);
    }
  }
}
