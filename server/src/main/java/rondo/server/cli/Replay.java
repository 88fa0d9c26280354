package rondo.server.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import rondo.config.Example;
import rondo.server.tools.replay.Playback;

/** The command {@code rondo replay}. */
@Command(
    name = "replay",
    header = "Run the loops in shadow over a recorded trend.",
    description = {
      "Shows what each controller would have asked for, beside what was applied. This is open loop: the record does not answer those moves. No device is touched.%n"
    },
    footer = {
      "%nExamples:",
      "  ./rondo replay config/wood-berry out/trend.csv --out out/replay",
      "  ./rondo replay rig export.csv --column Heater1=TIC101.OP --set server.loops.mpc.controller.moves=3"
    })
final class Replay extends Subcommand implements Callable<Integer> {

  @Parameters(index = "0", paramLabel = "DIR", description = "A folder with server.yaml.")
  private Path directory;

  @Parameters(
      index = "1",
      paramLabel = "FILE",
      description = "A trend.csv, or a historian's export.")
  private Path file;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Where replay.csv and replay.html go. Without it, only the summary is shown.")
  private @Nullable Path outDirectory;

  @Option(
      names = "--scenario",
      paramLabel = "NAME",
      description =
          "Take its overrides, tuning changes and stalls. Default: the one that made the trend, if summary.json lies beside it.")
  private @Nullable String scenario;

  @Option(
      names = "--set",
      paramLabel = "PATH=VALUE",
      description = "Override a key of the server, to try other tuning. Repeatable.")
  private List<String> sets = new ArrayList<>();

  @Option(
      names = "--column",
      paramLabel = "TAG=COLUMN",
      description = "A tag's column, if it is not named like the tag. Repeatable.")
  private Map<String, String> columns = new LinkedHashMap<>();

  @Mixin private CsvArguments csv;

  @Override
  public Integer call() throws IOException {
    var example = new Example(directory, scenario, sets);
    var playback =
        new Playback(
            scenario != null ? example : Playback.asRecorded(example, file),
            file,
            columns,
            csv.options());
    playback.print(out());
    if (outDirectory != null) {
      playback.write(Files.createDirectories(outDirectory));
      out().println("See " + outDirectory.resolve("replay.html"));
    }
    return playback.failed() ? 1 : 0;
  }
}
