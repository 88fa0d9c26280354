package rondo.server.runtime.device;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceLoader;
import rondo.config.Fault;
import rondo.config.Node;

/**
 * A kind of device, as the key {@code driver} names it. It is found by {@link ServiceLoader}, so a
 * new one is a package and a line in {@code META-INF/services}. Only the first two methods are
 * needed; without the rest, it cannot be simulated or probed by URL.
 */
public interface DriverType {
  /** The simulator, as far as a driver must know it. */
  interface Simulator {
    /** Opens its server for a protocol, on loopback. Gives the port or URL that it reports. */
    String listen(String protocol);
  }

  String name();

  /**
   * A driver that is not yet connected. It must open nothing here, as {@code check} also calls it.
   *
   * @param keys all of the device's, so also {@link DeviceTiming#KEYS}, which it is to pass over
   * @param directory the configuration's folder, from which files are found
   */
  Driver create(Node keys, Path directory, DeviceTiming timing);

  /**
   * The keys with which the device reaches the simulator and nothing else. Empty if it cannot, and
   * a simulation then refuses to start.
   *
   * @param lockStep whether plant time is apart from real time
   */
  default Optional<Node> atSimulator(Node keys, Simulator simulator, boolean lockStep) {
    return Optional.empty();
  }

  /** A warning for each of a device's tags that {@code plant.yaml} does not serve as it is read. */
  default List<Fault> differences(Node keys, Map<String, Node> tags, Node plant) {
    return List.of();
  }

  /** The scheme of the URLs by which {@code rondo probe} reaches such a device. */
  default Optional<String> scheme() {
    return Optional.empty();
  }

  /** {@code keys} with those that a URL of this scheme stands for. Empty if it is malformed. */
  default Optional<Node> atUrl(Node keys, String url) {
    return Optional.empty();
  }

  /** The command-line option that sets the key {@code port} of every such device. */
  default Optional<String> portOption() {
    return Optional.empty();
  }
}
