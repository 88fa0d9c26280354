package rondo.server.services.store;

import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.runtime.tag.TagTable;

/** Whether one store works, as the tags {@code Stores.NAME.Fault} and {@code .Status}. */
public final class StoreHealth {
  private static final Logger LOG = LoggerFactory.getLogger(StoreHealth.class);
  private static final String WORKING = "working";

  private final String name;
  private final Tag fault;
  private final Tag status;
  private String shown = WORKING;

  public StoreHealth(String name, TagTable table) {
    this.name = name;
    String base = "Stores." + name + ".";
    fault = table.add(base + "Fault", TagSpec.Type.BOOLEAN, "Whether the store fails");
    status = table.add(base + "Status", TagSpec.Type.TEXT, "Why it fails");

    status.setDetail(WORKING);
  }

  /** Raises the fault. It logs, so no loop's thread may call it. */
  public synchronized void fail(String why) {
    if (show(why, 1)) {
      LOG.error("Stores.{}: {}", name, why);
    }
  }

  public synchronized void recover() {
    if (show(WORKING, 0)) {
      LOG.info("Stores.{}: working again", name);
    }
  }

  private boolean show(String text, int faulty) {
    if (text.equals(shown)) {
      return false;
    }
    shown = text;
    status.setDetail(text);
    fault.set(faulty);
    return true;
  }
}
