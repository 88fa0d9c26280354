package rondo.server.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import rondo.csv.Recording;
import rondo.identify.Identification;
import rondo.identify.StepTest;
import rondo.server.tools.identify.ExampleFolder;
import rondo.server.tools.identify.FitReport;

/** The command {@code rondo identify}. */
@Command(
    name = "identify",
    header = "Fit a model to a step test, and make a folder that controls it.",
    description = {
      "Reads a trend or a historian's export. Columns go by their names, less any unit in brackets; case and spaces do not matter.",
      "Writes fit.csv, report.html, model.yaml, server.yaml, plant.yaml and scenarios.yaml.%n"
    },
    footer = {
      "%nExample:",
      "  ./rondo identify test.csv --inputs 'Heater 1,Heater 2' --outputs T1,T2 --out rig"
    })
final class Identify extends Subcommand implements Callable<Integer> {

  @Parameters(paramLabel = "FILE", description = "A CSV file with a row for each time.")
  private Path file;

  @Option(
      names = "--inputs",
      split = ",",
      paramLabel = "COLUMN",
      required = true,
      description = "What a controller may move.")
  private List<String> inputs;

  @Option(
      names = "--outputs",
      split = ",",
      paramLabel = "COLUMN",
      required = true,
      description = "What it should control.")
  private List<String> outputs;

  @Option(
      names = "--disturbances",
      split = ",",
      paramLabel = "COLUMN",
      description = "Inputs that are measured but cannot be moved.")
  private List<String> disturbances = new ArrayList<>();

  @Option(
      names = "--out",
      paramLabel = "DIR",
      required = true,
      description = "Where the results go.")
  private Path directory;

  @Option(
      names = "--validate",
      paramLabel = "FILE",
      description = "Score the model on other data too.")
  private @Nullable Path validation;

  @Option(
      names = "--order",
      paramLabel = "N",
      description = "1 or 2 lags in each channel. Default: as the data call for.")
  private @Nullable Integer order;

  @Option(
      names = "--integrating",
      split = ",",
      paramLabel = "COLUMN",
      description = "Outputs that are known to integrate, such as levels.")
  private List<String> integrating = new ArrayList<>();

  @Mixin private CsvArguments csv;

  @Override
  public Integer call() throws IOException {
    require(!inputs.isEmpty() && !outputs.isEmpty(), "--inputs and --outputs each need a column");
    require(order == null || order == 1 || order == 2, "--order is 1 or 2");
    require(outputs.containsAll(integrating), "--integrating takes names as --outputs has them");
    StepTest test = read(file);
    StepTest other = validation == null ? null : read(validation);
    var fit =
        new Identification(
            test,
            order == null ? 0 : order,
            integrating.stream()
                .map(name -> test.outputs().get(outputs.indexOf(name)).name())
                .toList());
    var folder = new ExampleFolder(fit);
    var report = new FitReport(fit, folder, other);

    Files.createDirectories(directory);
    List<Path> kept = folder.write(directory);
    report.write(String.valueOf(file.getFileName()), directory);
    report.print(out());
    kept.forEach(old -> out().println("The earlier file is kept as " + old));
    out()
        .printf(
            "See %s, then: %s demo %s%n",
            directory.resolve("report.html"), Main.COMMAND, directory);
    return 0;
  }

  private StepTest read(Path data) {
    List<String> names = Stream.of(inputs, disturbances, outputs).flatMap(List::stream).toList();
    return new StepTest(
        Recording.read(data, names, List.of(), csv.options()), inputs, disturbances, outputs);
  }
}
