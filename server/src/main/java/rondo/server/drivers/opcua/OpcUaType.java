package rondo.server.drivers.opcua;

import java.nio.file.Path;
import java.util.Optional;
import rondo.config.Node;
import rondo.server.runtime.device.DeviceTiming;
import rondo.server.runtime.device.Driver;
import rondo.server.runtime.device.DriverType;
import rondo.server.tools.simulate.Simulator;

/** Driver {@code opcua}. */
public final class OpcUaType implements DriverType {
  @Override
  public String name() {
    return "opcua";
  }

  @Override
  public Driver create(Node keys, Path directory, DeviceTiming timing) {
    return new OpcUaDriver(keys, directory, timing);
  }

  /** The simulator has no security. A subscription keeps to real time, so lock-step reads. */
  @Override
  public Optional<Node> atSimulator(Node keys, Simulator simulator, boolean lockStep) {
    Node open =
        keys.without(
            "security_policy", "security_mode", "pki", "user", "password_env", "password_file");
    Node reading = open.with("subscribe", "false").with("connect_timeout", "30s");
    return atUrl(lockStep ? reading : open, simulator.listen("opcua"));
  }

  @Override
  public Optional<String> scheme() {
    return Optional.of("opc.tcp");
  }

  @Override
  public Optional<Node> atUrl(Node keys, String url) {
    return Optional.of(keys.with("url", url));
  }
}
