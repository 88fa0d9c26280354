package rondo.server.plc;

import java.util.HashSet;
import java.util.Set;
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

  private final ChangeQueue changes;
  private final AgentThread thread;
  private volatile Set<Tag> statuses = Set.of();

  public Journal(Plc plc, Clock realTime) {
    follow(plc);
    plc.onReload(() -> follow(plc));
    changes = plc.table().observe(4096, tag -> statuses.contains(tag));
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
    Set<Tag> present = new HashSet<>();
    plc.devices().forEach(device -> present.add(device.status()));
    plc.loops().forEach(loop -> present.add(loop.tags().status));
    statuses = present;
  }

  private void write() {
    long dropped =
        changes.drain(
            change ->
                LOG.info(
                    "{}: {}", change.tag().path().replaceFirst("\\.Status$", ""), change.detail()));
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
