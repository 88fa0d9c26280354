package rondo.server.faults;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import rondo.config.Node;
import rondo.server.runtime.device.DeviceTiming;
import rondo.server.runtime.device.Driver;
import rondo.server.runtime.device.DriverType;
import rondo.wire.Coding;
import rondo.wire.DataType;
import rondo.wire.Scaling;

/**
 * Driver {@code rig}, which reaches a {@link Rig} with no socket between, so that a run is quick.
 */
public final class RigDriver implements Driver {
  /** Its {@link DriverType}. */
  public static final class Type implements DriverType {
    @Override
    public String name() {
      return "rig";
    }

    @Override
    public Driver create(Node keys, Path directory, DeviceTiming timing) {
      return new RigDriver(Long.parseLong(keys.get("unit").text()));
    }
  }

  private record Place(String name) implements Point {
    @Override
    public Coding coding() {
      return new Coding(
          name.equals("Permit") ? DataType.BOOL : DataType.FLOAT64, new Scaling(1, 0));
    }

    @Override
    public Optional<String> readOnly() {
      return name.startsWith("Valve") || name.equals("Beat")
          ? Optional.empty()
          : Optional.of("use a valve");
    }

    @Override
    public boolean overlaps(Point other) {
      return equals(other);
    }
  }

  private final long unit;

  private RigDriver(long unit) {
    this.unit = unit;
  }

  private Rig rig() {
    return Rig.UNITS.get(unit);
  }

  private static List<String> names(List<Point> points) {
    return points.stream().map(point -> ((Place) point).name()).toList();
  }

  @Override
  public String endpoint() {
    return "the gateway";
  }

  @Override
  public String identity() {
    return "unit " + unit;
  }

  @Override
  public List<String> pointKeys() {
    return List.of("address");
  }

  @Override
  public Point point(Node keys) {
    return new Place(keys.get("address").text());
  }

  @Override
  public List<Read> plan(List<Point> points) {
    List<String> names = names(points);
    Fetch fetch =
        () -> {
          rig().requireConnection();
          return names.stream().map(name -> new Reading(rig().read(name), 0, null)).toList();
        };
    return List.of(new Read(points, fetch));
  }

  @Override
  public boolean canJoin(List<Point> request, Point next) {
    return true;
  }

  @Override
  public void connect() throws IOException {
    rig().requireConnection();
  }

  @Override
  public Map<Point, String> write(List<Point> points, double[] values, Gate gate)
      throws IOException, Refused {
    gate.pass();
    rig().write(names(points), values);
    return Map.of();
  }

  @Override
  public void disconnect() {}
}
