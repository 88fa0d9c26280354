package rondo.server.runtime.plc;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import rondo.config.Fault;
import rondo.config.InvalidKey;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.tag.Tag;

/** Finds where one loop's output is another's setpoint. */
final class Cascades {
  private final Map<Loop, List<Loop>> outerLoops = new HashMap<>();
  private final Set<Loop> ordered = new LinkedHashSet<>();

  Cascades(List<Loop> loops) {
    var drivers = new HashMap<Tag, Loop>();
    loops.forEach(loop -> loop.ioMap().outputs().forEach(drive -> drivers.put(drive.tag(), loop)));
    for (Loop inner : loops) {
      outerLoops.put(
          inner,
          inner.ioMap().setpoints().stream()
              .map(drivers::get)
              .filter(Objects::nonNull)
              .distinct()
              .toList());
    }
    loops.forEach(loop -> place(loop, new ArrayList<>()));
  }

  /** Each outer loop before its inner ones. */
  List<Loop> ordered() {
    return List.copyOf(ordered);
  }

  /** Tells each loop of its neighbours. */
  void link() {
    var innerLoops = new HashMap<Loop, List<Loop>>();
    for (Loop inner : ordered) {
      requireNonNull(outerLoops.get(inner))
          .forEach(
              outer -> innerLoops.computeIfAbsent(outer, unused -> new ArrayList<>()).add(inner));
    }
    for (Loop loop : ordered) {
      loop.cascade(requireNonNull(outerLoops.get(loop)), innerLoops.getOrDefault(loop, List.of()));
    }
  }

  /** A warning for each loop that an outer loop's trip can reach only through its setpoint. */
  List<Fault> warnings() {
    return ordered.stream()
        .filter(loop -> !loop.ioMap().canFailSafe() && isUnderATrip(loop))
        .map(
            loop ->
                new Fault(
                    loop.config().controller().origin(),
                    "an outer loop's trip moves only this loop's setpoint; give each of its outputs a fail_safe"))
        .toList();
  }

  private boolean isUnderATrip(Loop loop) {
    return requireNonNull(outerLoops.get(loop)).stream()
        .anyMatch(outer -> !outer.ioMap().trips().isEmpty() || isUnderATrip(outer));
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
