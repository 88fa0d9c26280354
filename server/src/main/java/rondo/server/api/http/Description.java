package rondo.server.api.http;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Collection;
import java.util.LinkedHashSet;
import rondo.control.Diagnostic;
import rondo.server.api.trend.Panel;
import rondo.server.runtime.command.Role;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.tag.Limits;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;

/**
 * What there is to show, as JSON: the tags, and how each loop's trends and pictures are made up.
 */
final class Description {
  private Description() {}

  static ObjectNode of(Plc plc) {
    ObjectNode json = Json.object();
    ArrayNode tags = json.putArray("tags");
    plc.table().all().forEach(tag -> describe(tag, plc, tags.addObject()));
    ArrayNode loops = json.putArray("loops");
    plc.loops().forEach(loop -> describe(loop, loops.addObject()));
    ArrayNode devices = json.putArray("devices");
    plc.devices().forEach(device -> devices.add(device.name()));
    return json;
  }

  private static void describe(Tag tag, Plc plc, ObjectNode json) {
    TagSpec spec = tag.spec();
    json.put("path", spec.path())
        .put("type", Json.word(spec.type()))
        .put("unit", spec.unit())
        .put("description", spec.description())
        .put("role", plc.writeTable().roleToWrite(tag).map(Role::label).orElse(null));
    json.putArray("range")
        .add(Json.finite(spec.range().low()))
        .add(Json.finite(spec.range().high()));
    ObjectNode limits = json.putObject("alarms");
    Limits alarms = plc.alarms().get(tag);
    if (alarms != null) {
      alarms.levels().forEach((level, limit) -> limits.put(level.key(), limit));
    }
  }

  private static void describe(Loop loop, ObjectNode json) {
    json.put("name", loop.name())
        .put("controller", loop.configured().algorithm().type())
        .put("period_s", loop.config().periodNs() / 1e9)
        .put("deadline_s", loop.config().deadlineNs() / 1e9);
    var others = new LinkedHashSet<>(loop.ioMap().inputs().values());
    ArrayNode panels = json.putArray("panels");
    for (Panel panel : Panel.of(loop)) {
      ObjectNode one =
          panels.addObject().put("output", panel.output() == null ? null : panel.output().path());
      addPaths(one.putArray("measurements"), panel.measured());
      addPaths(one.putArray("setpoints"), panel.setpoints());
      panel.tags().forEach(others::remove);
    }
    addPaths(json.putArray("others"), others);

    ArrayNode diagnostics = json.putArray("diagnostics");
    for (Diagnostic declared : loop.configured().controller().declaration().diagnostics()) {
      ArrayNode axis =
          diagnostics
              .addObject()
              .put("path", loop.tags().diagnostics.get(declared.index()).path())
              .put("shape", Json.word(declared.shape()))
              .put("about", loop.ioMap().tagOf(declared.about()).map(Tag::path).orElse(null))
              .put("axis_unit", declared.axisUnit())
              .putArray("axis");
      declared.axis().forEach(axis::add);
    }
  }

  private static void addPaths(ArrayNode array, Collection<Tag> tags) {
    tags.forEach(tag -> array.add(tag.path()));
  }
}
