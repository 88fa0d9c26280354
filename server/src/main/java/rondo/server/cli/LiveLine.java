package rondo.server.cli;

import java.io.PrintWriter;
import java.time.Duration;
import rondo.config.TextFiles;

/** A line that rewrites itself on a terminal, and is repeated now and then in a file or pipe. */
final class LiveLine {
  /** The launcher knows; Java versions disagree on how to ask. */
  private static final boolean TERMINAL = Boolean.getBoolean("rondo.terminal");

  private final PrintWriter out;

  LiveLine(PrintWriter out) {
    this.out = out;
  }

  /** How often it is worth showing. */
  Duration interval() {
    return Duration.ofMillis(TERMINAL ? 250 : 2000);
  }

  void show(String text) {
    String plain = TextFiles.printable(text);
    // Clear the line, write with wrapping off, and go back to its start for any log message.
    out.print(
        TERMINAL ? "\r\033[K\033[?7l" + plain + "\033[?7h\r" : plain + System.lineSeparator());
    out.flush();
  }

  void clear() {
    if (TERMINAL) {
      show("");
    }
  }
}
