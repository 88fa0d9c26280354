package rondo.server.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import rondo.config.ConfigException;
import rondo.config.Example;
import rondo.config.Faults;
import rondo.config.InvalidKey;
import rondo.config.Node;
import rondo.config.Origin;
import rondo.config.Suggestions;
import rondo.config.TextFiles;
import rondo.math.Numbers;
import rondo.server.platform.time.ManualClock;
import rondo.server.platform.time.SystemClock;
import rondo.server.runtime.device.Device;
import rondo.server.runtime.device.Driver;
import rondo.server.runtime.device.DriverType;
import rondo.server.runtime.device.Drivers;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.tag.Quality;
import rondo.server.runtime.tag.Tag;
import rondo.server.tools.simulate.RunFailure;

/** The command {@code rondo probe}. */
@Command(
    name = "probe",
    header = "Read a device once, to find its addresses and codings. It never writes.",
    description = {
      "Modbus: shows the raw registers at and beside ADDRESS, in every type and byte order.",
      "S7: shows what is at ADDRESS as each type. EtherNet/IP: shows a tag's type and value.",
      "OPC UA: shows a node's type, value and access, and the nodes below it.",
      "With a folder and no ADDRESS, it reads every tag of server.yaml.%n"
    },
    footer = {
      "%nExamples:",
      "  ./rondo probe modbus://127.0.0.1:5020 input:3",
      "  ./rondo probe modbus://127.0.0.1:5020 --reference 40001 --set unit_id=1",
      "  ./rondo probe opc.tcp://127.0.0.1:4841 'nsu=urn:rondo:plant;s=HeaterPower'",
      "  ./rondo probe s7://127.0.0.1 DB1.DBD4 --set slot=2",
      "  ./rondo probe ethernet-ip://127.0.0.1 Tank.Level",
      "  ./rondo probe config/rfr"
    })
final class Probe extends Subcommand implements Callable<Integer> {

  private static final long SETTLE_NS = 3_000_000_000L;
  private static final int MAX_SCANS = 30;

  @Parameters(
      index = "0",
      paramLabel = "TARGET",
      description =
          "modbus://, opc.tcp://, s7:// or ethernet-ip:// and HOST[:PORT], or a folder with server.yaml.")
  private String target;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "ADDRESS",
      description = "As a tag has it: holding:0, nsu=URI;s=NAME, DB1.DBD4 or Tank.Level.")
  private @Nullable String address;

  @Option(
      names = "--reference",
      paramLabel = "NUMBER",
      description = "In place of ADDRESS, a Modbus reference such as 40001.")
  private @Nullable String reference;

  @Option(names = "--device", paramLabel = "NAME", description = "One of the folder's devices.")
  private @Nullable String device;

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description =
          "With a URL, a key of the device, as in unit_id=3. With a folder, a path, as in server.devices.plc.port=502. Repeatable.")
  private List<String> sets = new ArrayList<>();

  @Override
  public Integer call() {
    if (target.contains("://")) {
      return probe(keysOfUrl(), Path.of(""));
    }
    Path directory = Path.of(target);
    Node server = new Example(directory, null, sets).server();
    Map<String, Node> devices = server.get("devices").asMap();
    List<String> chosen = device == null ? List.copyOf(devices.keySet()) : List.of(device);
    if (chosen.isEmpty() || !devices.containsKey(chosen.get(0))) {
      throw usage(Suggestions.unknown("device", Objects.toString(device, ""), devices.keySet()));
    }
    if (place().asMap().isEmpty()) {
      return readTags(server, directory, chosen);
    }
    require(chosen.size() == 1, "Say which device, with --device: " + String.join(", ", chosen));
    return probe(server.get("devices").get(chosen.get(0)), directory);
  }

  private Node keysOfUrl() {
    Node keys = atUrl(new Node.Blank(Origin.of("probe")).with("timeout", "3s"));
    for (String set : sets) {
      String[] parts = set.split("=", 2);
      require(parts.length == 2, "--set takes KEY=VALUE, as in unit_id=3.");
      keys = keys.with(parts[0], parts[1]);
    }
    return keys;
  }

  private Node atUrl(Node keys) {
    var forms = new StringJoiner(", ", "TARGET must be ", " or a folder.");
    for (DriverType type : Drivers.types()) {
      Optional<String> start = type.scheme().map(scheme -> scheme + "://");
      Optional<Node> found =
          start.filter(target::startsWith).flatMap(its -> type.atUrl(keys, target));
      if (found.isPresent()) {
        return found.get().with("driver", type.name());
      }
      start.ifPresent(its -> forms.add(its + "HOST[:PORT]"));
    }
    throw usage(forms.toString());
  }

  private Node place() {
    Node keys = new Node.Mapping(Map.of(), Origin.of("probe"));
    keys = address == null ? keys : keys.with("address", address);
    return reference == null ? keys : keys.with("reference", reference);
  }

  private int probe(Node keys, Path directory) {
    Driver driver = Faults.placed(keys, () -> Drivers.driver(keys, directory));
    try {
      driver.probe(place()).forEach(this::print);
      return 0;
    } catch (InvalidKey e) {
      throw new ConfigException(List.of(e.in(place())));
    } catch (IOException | Driver.Refused e) {
      throw new RunFailure(TextFiles.printable(driver.endpoint() + ": " + e.getMessage()), e);
    } finally {
      driver.close();
    }
  }

  /** No loop is ever run, so nothing has a value to write. */
  private int readTags(Node server, Path directory, List<String> chosen) {
    var frozen = new ManualClock(0); // or the first device would go stale while the next is read
    Plc plc = new Plc(server, directory, frozen, frozen);
    boolean allGood = true;
    for (Device one : plc.devices()) {
      if (chosen.contains(one.name())) {
        scanUntilSettled(one, plc);
        boolean answered = one.connected().value() == 1;
        one.close();
        print(one.name() + ": " + one.status().text());
        allGood &= answered;
        for (Tag tag : answered ? plc.table().all() : List.<Tag>of()) {
          if (one.equals(tag.source())) {
            allGood &= tag.isGood() || tag.quality() == Quality.OUT_OF_SERVICE;
            print("  %-24s %s".formatted(tag.name(), reading(tag)));
          }
        }
      }
    }
    return allGood ? 0 : 1;
  }

  /** A read that fails is halved at each scan, until only the tags to blame are bad. */
  private static void scanUntilSettled(Device device, Plc plc) {
    var stopwatch = new SystemClock();
    long endNs = stopwatch.nowNs() + SETTLE_NS;
    int scans = 0;
    do {
      device.scan();
    } while (++scans < MAX_SCANS
        && stopwatch.nowNs() < endNs
        && device.isReachable()
        && plc.table().all().stream()
            .anyMatch(tag -> device.equals(tag.source()) && !tag.isGood()));
  }

  private static String reading(Tag tag) {
    String value =
        Double.isNaN(tag.value()) ? "" : Numbers.exact(tag.value()) + " " + tag.spec().unit();
    return (value + " " + Objects.toString(tag.problem(), "")).strip();
  }

  private void print(String line) {
    out().println(TextFiles.printable(line));
  }
}
