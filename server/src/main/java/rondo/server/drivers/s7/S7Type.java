package rondo.server.drivers.s7;

import java.nio.file.Path;
import java.util.Optional;
import rondo.config.Node;
import rondo.server.drivers.common.HostUrl;
import rondo.server.runtime.device.DeviceTiming;
import rondo.server.runtime.device.Driver;
import rondo.server.runtime.device.DriverType;

/** Driver {@code s7}. */
public final class S7Type implements DriverType {
  @Override
  public String name() {
    return "s7";
  }

  @Override
  public Driver create(Node keys, Path directory, DeviceTiming timing) {
    return new S7Driver(keys, timing.timeout());
  }

  @Override
  public Optional<String> scheme() {
    return Optional.of(name());
  }

  @Override
  public Optional<Node> atUrl(Node keys, String url) {
    return HostUrl.apply(keys, url);
  }
}
