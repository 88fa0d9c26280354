package rondo.server.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import rondo.server.services.retention.Snapshot;

/** The command {@code rondo backup}. */
@Command(
    name = "backup",
    header = "Copy a data folder, while its server runs or not.",
    description =
        "Copies retained values, history, alarm events, the audit trail, users and certificates. The copy is itself a data folder: to restore it, stop the server and put it in the old one's place.%n",
    footer = {"%nExample:", "  ./rondo backup --data config/rfr/data --out backups/2027-03-01"})
final class Backup extends Subcommand implements Callable<Integer> {

  @Mixin private DataOption data;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      required = true,
      description = "A folder that does not exist yet.")
  private Path out;

  @Override
  public Integer call() throws IOException {
    Snapshot.take(data.existing(), out);
    out().printf("Copied %s to %s.%n", data.path(), out);
    return 0;
  }
}
