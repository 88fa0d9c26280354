package rondo.server.cli;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Unmatched;
import rondo.config.ConfigException;

/** Lists {@code plant} in the help. The launcher hands that command to the simulator's own jar. */
@Command(
    name = "plant",
    header = "Run the plant simulator alone.",
    description = "See ./rondo plant --help.")
final class PlantHelp implements Runnable {
  @Unmatched private List<String> arguments = new ArrayList<>();

  @Override
  public void run() {
    String typed = Main.COMMAND + " plant " + String.join(" ", arguments);
    throw new ConfigException("plant", "the simulator is a jar of its own; run " + typed);
  }
}
