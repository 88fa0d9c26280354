package rondo.server.cli;

import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import rondo.config.Example;
import rondo.config.Node;
import rondo.config.Origin;
import rondo.server.plc.Drivers;
import rondo.server.plc.Journal;
import rondo.server.plc.Plc;
import rondo.server.plc.Reloader;
import rondo.server.plc.Retention;
import rondo.server.plc.Scheduler;
import rondo.server.security.Caller;
import rondo.server.security.Role;
import rondo.server.store.DataFolder;
import rondo.server.time.SystemClock;

/** The command {@code rondo serve}. */
@Command(
    name = "serve",
    sortOptions = false,
    header = "Run the server alone, against real or simulated devices.",
    description = {
      "Runs DIR/server.yaml on the wall clock until Ctrl-C. A loop writes nothing until its inputs are good, and one that is in Auto at the end leaves its outputs as its on_shed says. Setpoints, tuning, trips and what controllers learn are retained in the data folder. SIGHUP reads the file again.%n"
    },
    footer = {
      "%nExamples:",
      "  ./rondo serve config/rfr      (with ./rondo plant config/rfr in another terminal)",
      "  ./rondo serve config/rfr --set server.loops.rfr.start_mode=shadow"
    })
@SuppressWarnings("NullAway.Init") // picocli fills the fields
final class Serve implements Runnable {
  /** Whoever may signal the process could also stop it. */
  private static final Caller HANG_UP = new Caller("system", Role.ENGINEER, "SIGHUP");

  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "DIR", description = "A folder with server.yaml.")
  private Path directory;

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description =
          "Where the server keeps what outlives it. Default: the folder data, beside server.yaml.")
  private @Nullable Path data;

  @Mixin private Overrides overrides;

  @Override
  public void run() {
    var clock = new SystemClock();
    Plc plc = Plc.build(server(), directory, clock, clock);
    Endpoints endpoints = Endpoints.verify(plc.config());
    try (var lifetime = new Lifetime()) {
      lifetime.keepData(DataFolder.open(data != null ? data : DataFolder.defaultFor(directory)));
      lifetime.own(new Journal(plc, clock));
      lifetime.own(new Retention(plc, lifetime.data(), clock));
      var reloader = new Reloader(plc, this::server);
      HangUp.handle(() -> reloader.request(HANG_UP));
      Endpoints.Ready ready = endpoints.prepare(plc, directory, clock, lifetime);
      lifetime.guard(plc);
      // The OPC UA server takes seconds of CPU to start, which the first moves must not wait for.
      lifetime.own(new Scheduler(plc)).awaitFirstReleases(Duration.ofSeconds(3));
      ready.open(spec.commandLine().getOut(), null);
      reloader.open();
      lifetime.own(new Systemd(System.getenv(), plc::isAlive, clock));
      lifetime.await();
    }
  }

  private Node server() {
    Node server = new Example(directory, null, overrides.all()).server();
    Integer port = overrides.modbusPort();
    if (port != null) {
      for (String device : Drivers.devicesWith("modbus", server)) {
        server =
            server.with(
                "devices." + device + ".port",
                new Node.Scalar(port.toString(), Origin.of("--modbus-port")));
      }
    }
    return server;
  }
}
