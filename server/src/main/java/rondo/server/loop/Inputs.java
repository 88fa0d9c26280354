package rondo.server.loop;

import java.util.LinkedHashMap;
import org.jspecify.annotations.Nullable;
import rondo.control.Frame;
import rondo.control.Port;
import rondo.server.tag.Source;
import rondo.server.tag.Tag;
import rondo.server.tag.TagTable;

/** All that a loop reads: measurements, setpoints, and its outputs as read back. */
final class Inputs {
  private final TagTable table;
  private final Port[] ports;
  private final Tag[] tags;
  private final @Nullable Tag trigger;

  Inputs(TagTable table, Wiring wiring) {
    this.table = table;
    var all = new LinkedHashMap<>(wiring.inputs());
    wiring.outputs().forEach(drive -> all.put(drive.port(), drive.readback()));
    ports = all.keySet().toArray(Port[]::new);
    tags = all.values().toArray(Tag[]::new);
    trigger = wiring.trigger();
  }

  /** Why a step cannot run on the inputs as they are now; null if it can. */
  @Nullable String problem() {
    synchronized (table.lock) {
      for (int i = 0; i < tags.length; i++) {
        if (ports[i].role() != Port.Role.OPTIONAL_MEASUREMENT && !tags[i].isGood()) {
          return tags[i].name() + " " + tags[i].problem();
        }
      }
      return trigger == null || trigger.isGood() ? null : trigger.name() + " " + trigger.problem();
    }
  }

  /** Copies the inputs as of one instant. Gives the problem instead, if there is one. */
  @Nullable String freeze(Frame frame) {
    synchronized (table.lock) {
      for (int i = 0; i < tags.length; i++) {
        boolean missing = ports[i].role() == Port.Role.OPTIONAL_MEASUREMENT && !tags[i].isGood();
        frame.putValue(ports[i], missing ? Double.NaN : tags[i].value());
      }
      return problem();
    }
  }

  /**
   * Whether every good input was read with the trigger or after it. Requests to one device are in
   * order; one to another device must have been sent after the trigger was seen.
   */
  boolean areNoOlderThan(Tag trigger, long triggerSampledNs, long triggerSeenNs) {
    for (Tag tag : tags) {
      Source source = tag.source();
      if (source != null
          && tag.isGood()
          && tag.sampledNs()
              < (source.equals(trigger.source()) ? triggerSampledNs : triggerSeenNs)) {
        return false;
      }
    }
    return true;
  }
}
