package rondo.server.testing;

import java.nio.file.Path;
import rondo.config.Node;
import rondo.server.runtime.device.DeviceTiming;
import rondo.server.runtime.device.Driver;
import rondo.server.runtime.device.DriverType;

/** Driver {@code wire}: one that the simulator does not speak, and that nothing may build. */
public final class Wire implements DriverType {
  @Override
  public String name() {
    return "wire";
  }

  @Override
  public Driver create(Node keys, Path directory, DeviceTiming timing) {
    throw new AssertionError("a real device would have been reached");
  }
}
