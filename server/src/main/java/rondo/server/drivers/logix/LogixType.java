package rondo.server.drivers.logix;

import java.nio.file.Path;
import java.util.Optional;
import rondo.config.Node;
import rondo.server.drivers.common.HostUrl;
import rondo.server.runtime.device.DeviceTiming;
import rondo.server.runtime.device.Driver;
import rondo.server.runtime.device.DriverType;

/** Driver {@code ethernet-ip}. */
public final class LogixType implements DriverType {
  @Override
  public String name() {
    return "ethernet-ip";
  }

  @Override
  public Driver create(Node keys, Path directory, DeviceTiming timing) {
    return new LogixDriver(keys, timing.timeout());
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
