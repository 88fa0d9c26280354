package rondo.server.services.scada;

import java.util.ArrayList;
import java.util.List;
import rondo.server.runtime.device.Device;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.loop.LoopTags;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;
import rondo.server.services.alarm.Rule;
import rondo.server.services.alarm.Rules;

/** Which alarms a PLC has. */
final class AlarmPlan {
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
      rules.add(Rules.shed(loop.name(), tags.actualMode, tags.status));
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
    return rules;
  }
}
