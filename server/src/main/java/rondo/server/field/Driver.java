package rondo.server.field;

import java.io.IOException;
import java.util.List;
import rondo.config.Node;
import rondo.math.Range;

/**
 * One connection to a device, in one protocol. Only the device's thread calls it, and every call
 * ends within the device's timeout. An {@link IOException} means that the connection can no longer
 * be trusted.
 */
public interface Driver {
  /** The device answered, and refused. The connection is still good. */
  final class Refused extends Exception {
    private static final long serialVersionUID = 1;

    public Refused(String message) {
      super(message, null, false, false);
    }
  }

  /** A place in the device that holds one value. */
  interface Point {
    boolean isBoolean();

    boolean isWritable();

    /** The values that it can hold. */
    Range range();

    /** The gap between those values, near {@code value}. */
    double resolution(double value);

    /** The value as it will read back. */
    double quantise(double value);

    boolean overlaps(Point other);
  }

  /** Points that one request reads. */
  interface Read {
    List<Point> points();

    /** Their values, in order. */
    double[] fetch() throws IOException, Refused;
  }

  /** Where the device is, for messages. */
  String endpoint();

  /** The keys of a tag that {@link #point} reads. */
  List<String> pointKeys();

  /** Reads a tag's addressing keys, or throws {@link rondo.config.ConfigException}. */
  Point point(Node keys);

  /** Divides points into requests. */
  List<Read> plan(List<Point> points);

  /** Whether a write of the points in {@code request} could take {@code next} along. */
  boolean canJoin(List<Point> request, Point next);

  void connect() throws IOException;

  /** Writes points that {@link #canJoin}, in one request. */
  void write(List<Point> points, double[] values) throws IOException, Refused;

  /** Drops the connection and anything that it has not yet sent. */
  void disconnect();
}
