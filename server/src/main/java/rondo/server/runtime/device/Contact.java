package rondo.server.runtime.device;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.runtime.tag.TagTable;

/**
 * Whether a device answers, and the tags that say so. A request that fails costs the connection,
 * but the device is lost only if no new one can be made, or the next request fails too. For the
 * device's thread.
 */
final class Contact {
  final Tag connectedTag;
  final Tag statusTag;
  final Tag errorsTag;

  /** While it is set, no connection can be made, for this reason. */
  @Nullable String outage;

  private final Driver driver;
  private boolean open;
  private boolean reachable;
  private boolean answers;
  private boolean failedLast;
  private String status = "";

  Contact(String device, Driver driver, TagTable table) {
    this.driver = driver;
    String base = "Devices." + device + ".";
    connectedTag =
        table.add(base + "Connected", TagSpec.Type.BOOLEAN, "Whether the device answers");
    statusTag = table.add(base + "Status", TagSpec.Type.TEXT, "How the last scan went");
    errorsTag =
        table.add(base + "Errors", TagSpec.Type.COUNT, "Requests that failed or were refused");
    statusTag.setDetail("not yet connected");
  }

  void open() throws IOException {
    if (outage != null || !open) {
      reachable = false;
      if (outage != null) {
        throw new IOException(outage);
      }
      driver.connect();
      open = true;
      reachable = true;
    }
  }

  boolean isOpen() {
    return open;
  }

  boolean answers() {
    return answers;
  }

  /** Whether the last attempt to connect succeeded, even if nothing has answered since. */
  boolean isReachable() {
    return reachable;
  }

  void answered() {
    answers = true;
    failedLast = false;
  }

  /**
   * Drops the connection. True if the device is now lost.
   *
   * @param expected whether that request has been failing, so that this says nothing of the device
   * @param allElseFails whether no other request is known to work
   */
  boolean failed(boolean expected, boolean allElseFails) {
    driver.disconnect();
    open = false;
    countError();
    boolean lost = !reachable || allElseFails || (failedLast && !(expected && answers));
    answers &= !lost;
    failedLast |= !expected || lost;
    return lost;
  }

  void countError() {
    errorsTag.set(errorsTag.value() + 1);
  }

  void show(String newStatus) {
    connectedTag.set(answers ? 1 : 0);
    if (!newStatus.equals(status)) {
      status = newStatus;
      statusTag.setDetail(status);
    }
  }

  void close() {
    driver.close();
    open = false;
    reachable = false;
    answers = false;
    connectedTag.set(0);
  }
}
