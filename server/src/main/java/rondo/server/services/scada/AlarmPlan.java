package rondo.server.services.scada;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import rondo.server.runtime.device.Device;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.loop.LoopTags;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.tag.Mode;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.services.alarm.Rule;
import rondo.server.services.alarm.Rules;

/** Which alarms a PLC has. */
final class AlarmPlan {
  private static final long ON_ITS_WAY_NS = 1_000_000_000;

  private AlarmPlan() {}

  static List<Rule> of(Plc plc) {
    var rules = new ArrayList<Rule>();
    for (Device device : plc.devices()) {
      rules.add(
          Rules.deviceLost(device.name(), device.errors(), device.connected(), device.status()));
    }
    plc.alarms().forEach((tag, limits) -> rules.addAll(Rules.ofTag(tag, limits)));
    for (Loop loop : plc.loops()) {
      LoopTags tags = loop.tags();
      rules.add(
          Rules.ofLoop(loop.name(), "Shed", 1, tags.status, tags.actualMode, Mode.SHED.number()));
      rules.add(Rules.ofLoop(loop.name(), "FailSafeOwed", 1, tags.status, tags.failSafeOwed, 1));
      rules.add(Rules.ofLoop(loop.name(), "OutputFault", 2, tags.status, tags.outputFault, 1));
      rules.add(Rules.overrun(loop.name(), tags.overruns, tags.runs, tags.actualMode));
      tags.diagnostics.stream()
          .filter(tag -> tag.spec().type() == TagSpec.Type.BOOLEAN)
          .forEach(flag -> rules.add(Rules.flag(loop.name(), flag)));
    }
    for (Tag fault : plc.table().all()) {
      if (fault.path().startsWith("Stores.") && fault.name().equals("Fault")) {
        String store = fault.path().replaceFirst("\\.Fault$", "");
        rules.add(Rules.storeFault(store, fault, plc.table().get(store + ".Status")));
      }
    }
    rules.add(Rules.polled("Server", "FailSafeOwed", 1, abandoned(plc)));
    return rules;
  }

  /** A plan is made at each reload, and what that let go of has a moment to arrive. */
  private static Supplier<String> abandoned(Plc plc) {
    long dueNs = plc.clock().nowNs() + ON_ITS_WAY_NS;
    return () -> {
      List<Tag> owed = plc.clock().nowNs() < dueNs ? List.of() : plc.abandoned();
      return owed.isEmpty()
          ? ""
          : "A reload let go of " + owed + ", and no fail-safe value is confirmed";
    };
  }
}
