package rondo.server.loop;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rondo.control.Port;
import rondo.server.tag.Actuator;
import rondo.server.tag.Source;
import rondo.server.tag.Tag;

/**
 * The tags behind a controller's ports.
 *
 * @param inputs measurements and setpoints; an unbound auxiliary port is left out
 * @param generated setpoints that the controller makes
 */
public record Wiring(
    Map<Port, Tag> inputs, Map<Port, Tag> generated, List<Drive> outputs, @Nullable Tag trigger) {
  /**
   * One output and its guard's limits.
   *
   * @param readback where the value really applied is read: the tag itself, unless configured
   * @param failSafe null to hold on a shed
   */
  public record Drive(
      Port port,
      Tag tag,
      Tag readback,
      Actuator actuator,
      double ratePerSecond,
      @Nullable Double failSafe) {}

  public List<Tag> setpoints() {
    return inputs.entrySet().stream()
        .filter(input -> input.getKey().role() == Port.Role.SETPOINT)
        .map(Map.Entry::getValue)
        .toList();
  }

  public boolean readsFrom(Source device) {
    return Stream.of(
            inputs.values().stream(),
            outputs.stream().map(Drive::readback),
            Stream.ofNullable(trigger))
        .flatMap(tags -> tags)
        .anyMatch(tag -> device.equals(tag.source()));
  }
}
