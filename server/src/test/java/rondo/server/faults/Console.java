package rondo.server.faults;

import rondo.server.runtime.tag.Mode;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagTable;

/** What an operator can see of one loop, which is all that the rules may know of the server. */
final class Console {
  private Tag mode;
  private Tag actualMode;
  private Tag status;
  private Tag tripped;
  private Tag failSafeOwed;
  private Tag outputFault;

  final String loop;

  Console(String loop) {
    this.loop = loop;
  }

  /** Finds the tags by their paths, as a client does after a reload or a restart. */
  void connect(TagTable table) {
    String base = "Loops." + loop + ".";
    mode = table.get(base + "Mode");
    actualMode = table.get(base + "ActualMode");
    status = table.get(base + "Status");
    tripped = table.get(base + "Tripped");
    failSafeOwed = table.get(base + "FailSafeOwed");
    outputFault = table.get(base + "OutputFault");
  }

  Mode requested() {
    return Mode.of(mode.value());
  }

  Mode actual() {
    return Mode.of(actualMode.value());
  }

  /** Whether Manual or Auto is requested. */
  boolean isWanted() {
    return requested() == Mode.MANUAL || requested() == Mode.AUTO;
  }

  String status() {
    return status.text();
  }

  boolean isTripped() {
    return tripped.value() == 1;
  }

  boolean showsFailSafeOwed() {
    return failSafeOwed.value() == 1;
  }

  boolean showsOutputFault() {
    return outputFault.value() == 1;
  }

  void require(boolean condition, String rule) {
    if (!condition) {
      throw new AssertionError("loop %s, '%s': %s".formatted(loop, status(), rule));
    }
  }
}
