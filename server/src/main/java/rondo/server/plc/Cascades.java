package rondo.server.plc;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import rondo.config.InvalidKey;
import rondo.server.loop.Loop;
import rondo.server.tag.Tag;

/** Finds where one loop's output is another's setpoint. */
final class Cascades {
  private final Map<Loop, List<Loop>> outerLoops = new HashMap<>();
  private final Set<Loop> ordered = new LinkedHashSet<>();

  private Cascades() {}

  /** Links the cascades, and gives the loops with each outer one before its inner ones. */
  static List<Loop> link(List<Loop> loops) {
    var cascades = new Cascades();
    var drivers = new HashMap<Tag, Loop>();
    loops.forEach(loop -> loop.wiring().outputs().forEach(drive -> drivers.put(drive.tag(), loop)));
    for (Loop inner : loops) {
      List<Loop> outers =
          inner.wiring().setpoints().stream()
              .map(drivers::get)
              .filter(Objects::nonNull)
              .distinct()
              .toList();
      outers.forEach(outer -> outer.cascadeTo(inner));
      cascades.outerLoops.put(inner, outers);
    }
    loops.forEach(loop -> cascades.place(loop, new ArrayList<>()));
    return List.copyOf(cascades.ordered);
  }

  private void place(Loop loop, List<String> inside) {
    if (ordered.contains(loop)) {
      return;
    }
    InvalidKey.require(
        !inside.contains(loop.name()),
        "loops." + loop.name() + ".bind",
        "the cascade " + String.join(", ", inside) + " sets its own setpoint; break the ring");
    inside.add(loop.name());
    requireNonNull(outerLoops.get(loop)).forEach(outer -> place(outer, inside));
    ordered.add(loop);
  }
}
