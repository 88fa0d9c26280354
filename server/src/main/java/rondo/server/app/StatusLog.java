package rondo.server.app;

import java.util.HashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.server.platform.time.AgentThread;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.plc.Part;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.tag.ChangeQueue;
import rondo.server.runtime.tag.Tag;

/**
 * Logs each new status of a loop or device, on a thread of its own: a log can block, and they must
 * not.
 */
final class StatusLog implements Part {
  private static final Logger LOG = LoggerFactory.getLogger(StatusLog.class);
  private static final long EVERY_NS = 100_000_000;

  private final Plc plc;
  private final ChangeQueue<String> changes;
  private final AgentThread thread;

  StatusLog(Plc plc, Clock realTime) {
    this.plc = plc;
    changes = plc.table().observe(4096);
    follow();
    thread = AgentThread.every("status-log", realTime, EVERY_NS, this::write);
  }

  @Override
  public void follow() {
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
