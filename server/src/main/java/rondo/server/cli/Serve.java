package rondo.server.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import rondo.config.Node;
import rondo.server.app.Lifetime;
import rondo.server.app.Server;
import rondo.server.platform.time.SystemClock;
import rondo.server.runtime.plc.Plc;
import rondo.server.services.store.DataFolder;

/** The command {@code rondo serve}. */
@Command(
    name = "serve",
    header = "Run the server alone, against real or simulated devices.",
    description = {
      "Runs DIR/server.yaml on the wall clock until Ctrl-C. A loop writes nothing until its inputs are good, and one that is in Auto at the end leaves its outputs as its on_shed says. Setpoints, tuning, trips and what controllers learn are retained in the data folder. SIGHUP reads the file again.%n"
    },
    footer = {
      "%nExamples:",
      "  ./rondo serve config/rfr      (with ./rondo plant config/rfr in another terminal)",
      "  ./rondo serve config/rfr --set server.loops.rfr.start_mode=shadow"
    })
final class Serve extends Subcommand implements Runnable {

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
    var plc = new Plc(file(), directory, clock, clock);
    try (var server = new Server(plc, () -> {}, Lifetime.OnSignal.DONE, clock)) {
      server
          .serve(directory, data != null ? data : DataFolder.defaultFor(directory), this::file)
          .forEach(out()::println);
      server.ended().join();
    }
  }

  private Node file() {
    return overrides.forRealDevices(directory).server();
  }
}
