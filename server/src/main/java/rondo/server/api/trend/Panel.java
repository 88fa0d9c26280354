package rondo.server.api.trend;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rondo.control.Port;
import rondo.server.runtime.loop.IoMap;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;

/**
 * Tags that share one axis of a loop's trend: measurements with their setpoints, or else one
 * output. They are found from the controller's ports alone.
 */
public record Panel(List<Tag> measured, List<Tag> setpoints, @Nullable Tag output) {
  /** Setpoints with their measurements first, then other measurements by unit, then the outputs. */
  public static List<Panel> of(Loop loop) {
    IoMap ioMap = loop.ioMap();
    var setpoints = new LinkedHashMap<>(ioMap.generated());
    var measurements = new LinkedHashMap<Port, Tag>();
    for (Map.Entry<Port, Tag> input : ioMap.inputs().entrySet()) {
      if (input.getKey().role() == Port.Role.SETPOINT) {
        setpoints.put(input.getKey(), input.getValue());
      } else if (isAnalog(input.getValue()) && !input.getValue().equals(ioMap.trigger())) {
        measurements.put(input.getKey(), input.getValue());
      }
    }

    var groups = new LinkedHashMap<List<Tag>, List<Tag>>();
    for (Port port : setpoints.keySet()) {
      List<Tag> measured = measuredFor(port, setpoints, measurements);
      groups.computeIfAbsent(measured, unused -> new ArrayList<>()).add(setpoints.get(port));
    }
    var rest = new LinkedHashMap<String, List<Tag>>();
    for (Tag tag : measurements.values()) {
      if (!tag.spec().unit().isEmpty()
          && groups.keySet().stream().noneMatch(group -> group.contains(tag))) {
        rest.computeIfAbsent(tag.spec().unit(), unused -> new ArrayList<>()).add(tag);
      }
    }

    var panels = new ArrayList<Panel>();
    groups.forEach(
        (group, targets) -> {
          if (group.isEmpty()) {
            targets.forEach(target -> panels.add(new Panel(List.of(), List.of(target), null)));
          } else {
            panels.add(new Panel(group, targets, null));
          }
        });
    panels.sort(Comparator.comparing(panel -> panel.measured().isEmpty()));
    rest.values().forEach(group -> panels.add(new Panel(group, List.of(), null)));
    ioMap.outputs().forEach(drive -> panels.add(new Panel(List.of(), List.of(), drive.tag())));
    return panels;
  }

  /** Not a flag or a clock. */
  private static boolean isAnalog(Tag tag) {
    return tag.spec().type() == TagSpec.Type.NUMBER && !tag.spec().unit().equals("s");
  }

  /**
   * The measurement that the setpoint's port is named after, or else those in its unit that have
   * none of their own.
   */
  private static List<Tag> measuredFor(
      Port setpoint, Map<Port, Tag> setpoints, Map<Port, Tag> measurements) {
    List<String> stems = setpoints.keySet().stream().map(Panel::stem).toList();
    String unit = requireNonNull(setpoints.get(setpoint)).spec().unit();
    boolean named =
        measurements.keySet().stream().anyMatch(port -> port.name().equals(stem(setpoint)));
    return measurements.entrySet().stream()
        .filter(
            entry ->
                named
                    ? entry.getKey().name().equals(stem(setpoint))
                    : !unit.isEmpty()
                        && entry.getValue().spec().unit().equals(unit)
                        && !stems.contains(entry.getKey().name()))
        .map(Map.Entry::getValue)
        .toList();
  }

  private static String stem(Port setpoint) {
    return setpoint.name().equals("setpoint")
        ? "measurement"
        : setpoint.name().replaceFirst("_?(Setpoint|setpoint|Low|High)$", "");
  }

  public List<Tag> tags() {
    return Stream.of(measured.stream(), setpoints.stream(), Stream.ofNullable(output))
        .flatMap(tags -> tags)
        .toList();
  }

  public String unit() {
    return tags().get(0).spec().unit();
  }
}
