package rondo.server.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import rondo.config.ConfigException;
import rondo.config.Suggestions;
import rondo.server.services.history.Csv;
import rondo.server.services.history.Events;
import rondo.server.services.history.History;
import rondo.server.services.history.Span;

/** The command {@code rondo export}. */
@Command(
    name = "export",
    header = "Write history, alarm events or the audit trail as CSV.",
    description =
        "Reads a data folder, while its server runs or not, and writes to standard output.%n",
    footer = {
      "%nExamples:",
      "  ./rondo export history Tags.HeaterPower Loops.rfr.ActualMode --data config/rfr/data",
      "  ./rondo export audit --from 2027-03-01 --data config/rfr/data > audit.csv"
    })
final class Export extends Subcommand implements Callable<Integer> {
  @Parameters(index = "0", paramLabel = "WHAT", description = "history, alarms or audit.")
  private String what;

  @Parameters(
      index = "1..*",
      paramLabel = "PATH",
      description = "For history: tags, such as Tags.OvenTemp. Default: all.")
  private List<String> paths = new ArrayList<>();

  @Option(
      names = "--from",
      paramLabel = "TIME",
      description = "A date in UTC, or a time with its zone, as in 2027-03-01T06:00Z.")
  private @Nullable String from;

  @Option(names = "--to", paramLabel = "TIME", description = "The same, for the end.")
  private @Nullable String to;

  @Mixin private DataOption data;

  @Override
  public Integer call() throws IOException {
    Path folder = data.existing();
    Span span = span();
    if (!what.equals("history") && !paths.isEmpty()) {
      throw new ConfigException(paths.get(0), "only history takes paths");
    }
    // Not System.out, which has the locale's encoding and hides a full disk.
    var out =
        new BufferedWriter(new OutputStreamWriter(new FileOutputStream(FileDescriptor.out), UTF_8));
    var csv = new Csv(out, Long.MAX_VALUE);
    try {
      switch (what) {
        case "history" -> history(csv, new History(folder), span);
        case "alarms" -> csv.alarms(new Events(folder), span);
        case "audit" -> csv.audit(new Events(folder), span);
        default ->
            throw new ConfigException(
                "WHAT", Suggestions.unknown("record", what, List.of("history", "alarms", "audit")));
      }
    } catch (UncheckedIOException e) {
      throw new IOException(e.getMessage(), e);
    }
    out.flush();
    return 0;
  }

  private Span span() {
    try {
      return Span.parse(from, to);
    } catch (IllegalArgumentException e) {
      throw new ConfigException("--from, --to", String.valueOf(e.getMessage()));
    }
  }

  private void history(Csv csv, History history, Span span) throws IOException {
    List<String> recorded = history.paths();
    for (String path : paths) {
      if (!recorded.contains(path)) {
        throw new ConfigException("PATH", Suggestions.unknown("tag", path, recorded));
      }
    }
    csv.history(history, paths.isEmpty() ? recorded : paths, span);
  }
}
