package rondo.server.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import rondo.config.Example;
import rondo.server.runtime.device.Drivers;

/** The options that change the configuration for one run. */
final class Overrides {
  @Option(
      names = "--set",
      paramLabel = "PATH=VALUE",
      description =
          "Override a key, after the scenario's own overrides. Repeatable. PATH starts with server., plant. or scenario., as in server.loops.rfr.deadline=2s.")
  private List<String> sets = new ArrayList<>();

  @Option(names = "--opcua-port", paramLabel = "PORT", description = "Move the OPC UA port (4840).")
  private @Nullable Integer opcuaPort;

  @Option(names = "--http-port", paramLabel = "PORT", description = "Move the HTTP port (8080).")
  private @Nullable Integer httpPort;

  @Option(
      names = "--modbus-port",
      paramLabel = "PORT",
      description = "Move the plant's Modbus port (5020).")
  private @Nullable Integer modbusPort;

  /** The folder with no simulator, in which a plant's port is that of the devices. */
  Example forRealDevices(Path directory) {
    if (modbusPort == null) {
      return new Example(directory, null, all());
    }
    List<String> options = all();
    for (String device :
        Drivers.movedBy("--modbus-port", new Example(directory, null, all()).server())) {
      addPort(options, "server.devices." + device + ".port", modbusPort);
    }
    return new Example(directory, null, options);
  }

  /**
   * All of them as PATH=VALUE: a command's defaults, then the user's, then what the command insists
   * on.
   */
  List<String> between(List<String> defaults, List<String> fixed) {
    var all = new ArrayList<>(defaults);
    all.addAll(sets);
    addPort(all, "server.opcua.port", opcuaPort);
    addPort(all, "server.web.port", httpPort);
    addPort(all, "plant.modbus.port", modbusPort);
    all.addAll(fixed);
    return all;
  }

  List<String> all() {
    return between(List.of(), List.of());
  }

  private static void addPort(List<String> all, String path, @Nullable Integer port) {
    if (port != null) {
      all.add(path + "=" + port);
    }
  }
}
