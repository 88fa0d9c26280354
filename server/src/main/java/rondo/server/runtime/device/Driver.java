package rondo.server.runtime.device;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import rondo.config.Node;
import rondo.math.Range;
import rondo.wire.Coding;
import rondo.wire.DataType;

/**
 * One connection to a device, in one protocol. Only the device's thread calls it, and every request
 * ends within a timeout. An {@link IOException} means that the connection can no longer be trusted.
 */
public interface Driver {
  /** The device answered, and refused. The connection is still good. */
  final class Refused extends Exception {
    public Refused(String message) {
      super(message, null, false, false);
    }
  }

  /** A place in the device that holds one value. */
  interface Point {
    /** It may change as the driver learns more of the device. Any thread may ask. */
    Coding coding();

    /** If it cannot be written, what to use instead. */
    Optional<String> readOnly();

    boolean overlaps(Point other);

    default boolean isBoolean() {
      return coding().type() == DataType.BOOL;
    }

    /** The values that it can hold, as far as the file says. */
    default Range range() {
      return coding().range();
    }

    /** Something about its keys that may be a mistake. */
    default Optional<String> warning() {
      return Optional.empty();
    }
  }

  /** What the server does with a point. */
  enum Use {
    INPUT,
    /** Whatever is fetched after it must be no older. */
    TRIGGER,
    /** What is fetched must be no older than the last write. */
    OUTPUT,
    /** Its value is never read. */
    WRITE_ONLY
  }

  /**
   * A write may wait for a line, a pause or a new connection, and is then perhaps no longer wanted.
   */
  interface Gate {
    /** To be called just before each request that writes leaves. */
    void pass() throws Refused;
  }

  /**
   * What the device says of one point.
   *
   * @param ageNs how long before the fetch the value was last confirmed
   * @param problem why there is no value, or null
   */
  record Reading(double value, long ageNs, @Nullable String problem) {
    public static Reading bad(String problem) {
      return new Reading(Double.NaN, 0, problem);
    }
  }

  /** Gives a reading for each point of a {@link Read}, in order. */
  interface Fetch {
    List<Reading> get() throws IOException, Refused;
  }

  /**
   * Points that are fetched together. If that is refused, the device finds out which are to blame.
   */
  record Read(List<Point> points, Fetch fetch) {}

  /** Where the device is, for messages. By it a reload knows the device again. */
  String endpoint();

  /** Text that is the same for two drivers just when they reach the same memory. */
  default String identity() {
    return endpoint();
  }

  /** One spelling for the names that are sure to mean the same host. */
  static String canonical(String host) {
    return host.toLowerCase(Locale.ROOT)
        .replaceFirst("\\.$", "")
        .replaceFirst("^(localhost|\\[?::1]?)$", "127.0.0.1");
  }

  /** The keys of a tag that {@link #point} reads. */
  List<String> pointKeys();

  /** Reads a tag's addressing keys, or throws {@link rondo.config.ConfigException}. */
  Point point(Node keys);

  /** Hears of every point and its use, in place of those before. */
  default void serve(Map<Point, Use> points) {}

  /**
   * Divides these very points into reads. It is asked again after the first connection, and for the
   * halves of a read that fails.
   */
  List<Read> plan(List<Point> points);

  /** Whether a write of the points in {@code request} could take {@code next} along. */
  default boolean canJoin(List<Point> request, Point next) {
    return false;
  }

  void connect() throws IOException;

  /** In place of a scan that has nothing to read: finds out whether the device is still there. */
  default void ping() throws IOException {
    connect();
  }

  /** A number that changes whenever it opens a connection again by itself. */
  default long connections() {
    return 0;
  }

  /** The least time from a failure to the next {@link #connect}. */
  default Duration retryAfter() {
    return Duration.ZERO;
  }

  /** Writes points that {@link #canJoin}, in one request. Gives those refused singly, and why. */
  Map<Point, String> write(List<Point> points, double[] values, Gate gate)
      throws IOException, Refused;

  /**
   * Connects, and describes for a person what is at the {@code address} or {@code reference} among
   * these keys. It never writes.
   */
  default List<String> probe(Node keys) throws IOException, Refused {
    throw new Refused("this driver cannot probe an address; leave it out to read the tags");
  }

  /** Drops the connection and anything that it has not yet sent. */
  void disconnect();

  /** Hangs up in good order. */
  default void close() {
    disconnect();
  }
}
