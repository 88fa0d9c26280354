package rondo.model;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import rondo.config.InvalidKey;
import rondo.config.Node;
import rondo.config.Records;

/** A plant that lists its signals as it is built. */
public abstract class BuiltInPlant implements Plant {
  protected final List<Signal> signals = new ArrayList<>();

  @Override
  public final List<Signal> signals() {
    return Collections.unmodifiableList(signals);
  }

  /** Reads the parameters for {@link #change}, and refuses a change to any of the fixed keys. */
  protected static <P extends Record> P changed(P old, Class<P> type, Node keys, String... fixed) {
    P now = Records.read(keys, type);
    for (String key : fixed) {
      InvalidKey.require(
          Records.write(old, keys.origin())
              .get(key)
              .equals(Records.write(now, keys.origin()).get(key)),
          key,
          "cannot change during a run; set it from the start instead");
    }
    return now;
  }
}
