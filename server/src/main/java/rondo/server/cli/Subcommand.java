package rondo.server.cli;

import java.io.PrintWriter;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** What every command has: its two streams, and a way to refuse its options. */
@Command(sortOptions = false)
abstract class Subcommand {
  @Spec private CommandSpec spec;

  /** For results. */
  PrintWriter out() {
    return spec.commandLine().getOut();
  }

  /** For progress and warnings. */
  PrintWriter err() {
    return spec.commandLine().getErr();
  }

  ParameterException usage(String mend) {
    return new ParameterException(spec.commandLine(), mend);
  }

  void require(boolean condition, String mend) {
    if (!condition) {
      throw usage(mend);
    }
  }
}
