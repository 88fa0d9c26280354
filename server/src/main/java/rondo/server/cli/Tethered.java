package rondo.server.cli;

import java.io.IOException;
import java.io.OutputStream;
import rondo.server.platform.time.AgentThread;

/** {@code rondo} as a child process. It ends with its standard input, so with a killed parent. */
final class Tethered {
  private Tethered() {}

  public static void main(String[] args) {
    AgentThread.daemon("tether", Tethered::exitAtEndOfInput).start();
    Main.main(args);
  }

  private static void exitAtEndOfInput() {
    try {
      System.in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      // A broken pipe says the same.
    }
    System.exit(0);
  }
}
