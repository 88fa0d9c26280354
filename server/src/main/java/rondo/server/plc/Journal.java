package rondo.server.plc;

import java.util.HashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.server.tag.ChangeQueue;
import rondo.server.tag.Tag;
import rondo.server.time.AgentThread;
import rondo.server.time.Clock;

/**
 * Logs each new status of a loop or device, on a thread of its own: a log can block, and they must
 * not.
 */
public final class Journal implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Journal.class);
  private static final long EVERY_NS = 100_000_000;

  private final ChangeQueue<String> changes;
  private final AgentThread thread;

  public Journal(Plc plc, Clock realTime) {
    changes = plc.table().observe(4096);
    follow(plc);
    plc.onReload(() -> follow(plc));

    thread =
        new AgentThread(
            "journal",
            realTime,
            () -> {
              write();
              return realTime.nowNs() + EVERY_NS;
            });
    thread.start();
  }

  private void follow(Plc plc) {
    plc.warnings().forEach(warning -> LOG.warn("{}", warning));
    var owners = new HashMap<Tag, String>();
    plc.devices().forEach(device -> owners.put(device.status(), "Devices." + device.name()));
    plc.loops().forEach(loop -> owners.put(loop.tags().status, "Loops." + loop.name()));
    write();
    changes.watchOnly(owners);
  }

  private void write() {
    long dropped = changes.drain((owner, change) -> LOG.info("{}: {}", owner, change.detail()));
    if (dropped > 0) {
      LOG.warn("{} changes of status came too fast to log", dropped);
    }
  }

  @Override
  public void close() {
    thread.close();
    write();
    changes.close();
  }
}
