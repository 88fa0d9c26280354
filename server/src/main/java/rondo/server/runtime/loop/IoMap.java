package rondo.server.runtime.loop;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rondo.control.Controller;
import rondo.control.Frame;
import rondo.control.Port;
import rondo.server.runtime.tag.Actuator;
import rondo.server.runtime.tag.Quality;
import rondo.server.runtime.tag.Source;
import rondo.server.runtime.tag.Tag;

/**
 * The tags behind a controller's ports, and those that guard its loop.
 *
 * @param inputs measurements and setpoints; an unbound auxiliary port is left out
 * @param generated setpoints that the controller makes
 */
public record IoMap(
    Map<Port, Tag> inputs,
    Map<Port, Tag> generated,
    List<Output> outputs,
    @Nullable Tag trigger,
    @Nullable Tag permit,
    @Nullable Pulse heartbeat,
    Map<Tag, Trip> trips) {
  /**
   * One output and its guard's limits.
   *
   * @param failSafe null to hold on a shed
   */
  public record Output(
      Port port,
      Tag tag,
      Readback readback,
      Actuator actuator,
      double ratePerSecond,
      @Nullable Double failSafe) {
    /** A register that only reads badly, as when it holds NaN, can still be written. */
    boolean isOutOfReach() {
      Quality quality = tag.quality();
      return quality == Quality.WAITING
          || quality == Quality.NO_CONNECTION
          || quality == Quality.STALE;
    }
  }

  /**
   * Where the value really applied is read: the output's own tag, unless another is configured.
   *
   * @param tolerance how far it may lie from the command
   * @param delayNs how long it may lie further, and come no nearer
   */
  public record Readback(Tag tag, double tolerance, long delayNs) {}

  /** Where the heartbeat is written. */
  public record Pulse(Tag tag, Actuator actuator) {}

  /** The tag behind the port of this name, if there is one. */
  public Optional<Tag> tagOf(String port) {
    return Stream.of(
            inputs.entrySet().stream(),
            generated.entrySet().stream(),
            outputs.stream().map(drive -> Map.entry(drive.port(), drive.tag())))
        .flatMap(entries -> entries)
        .filter(entry -> entry.getKey().name().equals(port))
        .map(Map.Entry::getValue)
        .findFirst();
  }

  public List<Tag> setpoints() {
    return inputs.entrySet().stream()
        .filter(input -> input.getKey().role() == Port.Role.SETPOINT)
        .map(Map.Entry::getValue)
        .toList();
  }

  /** Every tag that the loop reads or writes. */
  public Stream<Tag> tags() {
    return Stream.of(
            inputs.values().stream(),
            generated.values().stream(),
            outputs.stream().flatMap(drive -> Stream.of(drive.tag(), drive.readback().tag())),
            Stream.ofNullable(trigger),
            Stream.ofNullable(permit),
            Stream.ofNullable(heartbeat).map(Pulse::tag),
            trips.keySet().stream())
        .flatMap(tags -> tags);
  }

  /** Whether a trip could put each of its outputs on a device somewhere safe. */
  public boolean canFailSafe() {
    return outputs.stream()
        .allMatch(output -> output.failSafe() != null || output.tag().source() == null);
  }

  /** The devices that it reads or writes. */
  public Set<Source> sources() {
    return tags().map(Tag::source).filter(Objects::nonNull).collect(Collectors.toSet());
  }

  /** A frame that knows the range behind each of the controller's ports. */
  Frame frameFor(Controller<?> controller) {
    var frame = new Frame(controller.declaration());
    inputs.forEach((port, tag) -> frame.putRange(port, tag.spec().range()));
    generated.forEach((port, tag) -> frame.putRange(port, tag.spec().range()));
    generated.keySet().forEach(port -> frame.putValue(port, Double.NaN));
    outputs.forEach(drive -> frame.putRange(drive.port(), drive.tag().spec().range()));
    return frame;
  }
}
