package rondo.server.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.FileSystemException;
import java.util.HashMap;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.Spec;
import picocli.CommandLine.UnmatchedArgumentException;
import rondo.config.ConfigException;
import rondo.server.services.store.DataFolder;
import rondo.server.tools.simulate.RunFailure;

/** The command {@code rondo}. */
@Command(
    name = "rondo",
    usageHelpWidth = 100,
    synopsisSubcommandLabel = "COMMAND",
    description = {
      "A soft PLC for advanced process control. A folder holds one configuration: server.yaml for the controller, plant.yaml for a simulated plant, and scenarios.yaml for tests of the two together.%n"
    },
    subcommands = {
      Demo.class,
      Serve.class,
      PlantHelp.class,
      Simulate.class,
      Check.class,
      Probe.class,
      Identify.class,
      Replay.class,
      Bench.class,
      User.class,
      Cert.class,
      Export.class,
      Backup.class,
    },
    footer = {
      "%nNew here? Run ./rondo demo, then copy config/rfr and make it yours.",
      "The examples (config) and the manual (docs) are in ${sys:rondo.home:-.}",
      "Exit status: 0 done, 1 an expectation or the run failed, 2 bad usage or input."
    })
public final class Main implements Callable<Integer> {
  /** What the user typed to start us, which the launcher knows. */
  static final String COMMAND = System.getProperty("rondo.command", "rondo");

  @Spec private CommandSpec spec;

  @SuppressWarnings("UnusedVariable") // picocli acts on it
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  private boolean help;

  @SuppressWarnings("UnusedVariable") // picocli acts on it
  @Option(names = "--version", versionHelp = true, description = "Show the version.")
  private boolean version;

  private Main() {}

  public static void main(String[] args) {
    Optional<String> fault = Plugins.fault();
    fault.ifPresent(System.err::println);
    System.exit(fault.isPresent() ? 2 : commandLine().execute(args));
  }

  static CommandLine commandLine() {
    var commandLine = new CommandLine(new Main());
    commandLine
        .getCommandSpec()
        .version("Rondo " + Main.class.getPackage().getImplementationVersion());
    var sections = new HashMap<>(commandLine.getHelpSectionMap());
    sections.replaceAll((key, section) -> help -> section.render(help).replace("./rondo", COMMAND));
    return commandLine
        .setHelpSectionMap(sections)
        .setUsageHelpWidth(100)
        .setExpandAtFiles(false)
        .setParameterExceptionHandler((e, args) -> explainUsage(e))
        .setExecutionExceptionHandler(Main::explain);
  }

  @Override
  public Integer call() {
    spec.commandLine().usage(spec.commandLine().getErr());
    return 2;
  }

  private static int explainUsage(ParameterException e) {
    PrintWriter err = e.getCommandLine().getErr();
    err.println(e.getMessage());
    UnmatchedArgumentException.printSuggestions(e, err);
    String name = e.getCommandLine().getCommandSpec().qualifiedName();
    err.println("See: " + COMMAND + name.substring("rondo".length()) + " --help");
    return 2;
  }

  /** A user's mistake gets its message. Only a fault of ours gets a stack trace. */
  private static int explain(Exception e, CommandLine command, ParseResult parsed)
      throws Exception {
    if (e instanceof ConfigException || e instanceof RunFailure) {
      command.getErr().println(e.getMessage());
      return e instanceof ConfigException ? 2 : 1;
    }
    if (e instanceof FileSystemException failed) {
      command
          .getErr()
          .println(failed.getFile() + ": cannot be written (" + DataFolder.reason(e) + ")");
      return 2;
    }
    if (e instanceof IOException) {
      command.getErr().println("input or output failed: " + e.getMessage());
      return 1;
    }
    throw e;
  }
}
