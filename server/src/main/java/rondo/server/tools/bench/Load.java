package rondo.server.tools.bench;

import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rondo.config.Durations;

/**
 * What the server is given to do: PID loops that each read and write one register of a device.
 *
 * @param computation how long each step of one further loop keeps a core busy; zero for no such
 *     loop
 * @param priority the real-time priority of the PID loops
 * @param cpus the CPUs to which the PID loops are pinned; empty for any
 */
public record Load(
    int loops,
    Duration period,
    Duration scan,
    Duration computation,
    @Nullable Integer priority,
    List<Integer> cpus) {

  /** An output copies its input: the gain is −1, and the slight integral action averages to 0. */
  private static final String LOOP =
      """
        loop%1$s:
          period: %2$s
          start_mode: auto
          shed_after: 1000000000
          bind: {measurement: In%1$s, setpoint: Target%1$s, output: Out%1$s}
          controller: {type: pid, gain: -1, integral_time: 7000d}
      """;

  private static final String TAGS =
      """
        In%1$s: {device: echo, address: "input:%2$s", type: float32, range: [0, %3$s]}
        Out%1$s: {device: echo, address: "holding:%2$s", type: float32, range: [-%3$s, %4$s], fail_safe: 0}
        Target%1$s: {initial: %5$s}
      """;

  /** The {@code server.yaml} for an {@link EchoDevice} at this port. */
  String serverYaml(int devicePort) {
    var yaml = new StringBuilder("version: 1\nopcua: {port: 0}\nweb: {port: 0}\n");
    yaml.append(
        "devices:\n  echo: {driver: modbus, host: 127.0.0.1, port: %s, scan: %s}\ntags:\n"
            .formatted(devicePort, Durations.format(scan)));
    for (int i = 0; i < loops; i++) {
      yaml.append(
          TAGS.formatted(
              i, 2 * i, EchoDevice.WRAP_MS, 2 * EchoDevice.WRAP_MS, EchoDevice.WRAP_MS / 2));
    }
    yaml.append("loops:\n");
    for (int i = 0; i < loops; i++) {
      yaml.append(LOOP.formatted(i, Durations.format(period)));
      yaml.append(priority == null ? "" : "    priority: " + priority + "\n");
      yaml.append(cpus.isEmpty() ? "" : "    cpus: " + cpus + "\n");
    }
    if (!computation.isZero()) {
      yaml.append(
          "  busy: {period: %s, start_mode: shadow, controller: {type: busy, step: %s}}\n"
              .formatted(
                  Durations.format(computation.plus(computation.dividedBy(20))),
                  Durations.format(computation)));
    }
    return yaml.toString();
  }

  /** One path for each PID loop, with its number in place of {@code %s}. */
  List<String> paths(String pattern) {
    return IntStream.range(0, loops).mapToObj(pattern::formatted).toList();
  }
}
