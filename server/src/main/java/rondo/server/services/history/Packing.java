package rondo.server.services.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rondo.server.runtime.tag.Quality;

/**
 * Points as bytes. Each is a byte for its quality and kind, its time less the last one's as a
 * zigzag varint, and its value. A reading of 32 bits takes about 7 bytes.
 */
final class Packing {
  private static final int GAP = 15;
  private static final int NOTHING = 0x00;
  private static final int FLOAT = 0x10;
  private static final int DOUBLE = 0x20;
  private static final int TEXT = 0x30;
  private static final int ARRAY = 0x40;
  private static final int USUAL_BYTES = 512;
  private static final int MAX_BYTES_BESIDE_DETAIL = 19;
  private static final @Nullable Quality[] QUALITIES = new Quality[GAP + 1];

  static {
    for (Quality quality : Quality.values()) {
      QUALITIES[code(quality)] = quality;
    }
  }

  private ByteBuffer out = ByteBuffer.allocate(0);
  private long lastMillis;

  /** These numbers are in users' files. */
  private static int code(Quality quality) {
    return switch (quality) {
      case GOOD -> 0;
      case WAITING -> 1;
      case NO_CONNECTION -> 2;
      case DEVICE_ERROR -> 3;
      case SENSOR_FAILURE -> 4;
      case OUT_OF_RANGE -> 5;
      case STALE -> 6;
      case OUT_OF_SERVICE -> 7;
    };
  }

  static byte[] pack(List<Point> points) {
    var packing = new Packing();
    points.forEach(packing::add);
    return Arrays.copyOf(packing.out.array(), packing.size());
  }

  void add(Point point) {
    int room = MAX_BYTES_BESIDE_DETAIL + point.detailBytes();
    if (out.remaining() < room) {
      out = ByteBuffer.allocate(2 * out.position() + room).put(out.flip());
    }
    Quality quality = point.quality();
    int head = out.position();
    putVarint(out.position(head + 1), point.epochMillis() - lastMillis);
    out.put(head, (byte) (putValue(out, point) | (quality == null ? GAP : code(quality))));
    lastMillis = point.epochMillis();
  }

  int size() {
    return out.position();
  }

  /** Puts its length and its bytes, as {@link #getPart} takes them. */
  void putPart(ByteBuffer into) {
    into.putInt(size()).put(out.array(), 0, size());
  }

  /** Empties it, and gives up the room that a backlog took. */
  void clear() {
    out = out.capacity() > USUAL_BYTES ? ByteBuffer.allocate(0) : out.clear();
    lastMillis = 0;
  }

  /** Gives its kind. */
  private static int putValue(ByteBuffer out, Point point) {
    double value = point.value();
    if (point.detail() instanceof String text) {
      byte[] bytes = text.getBytes(UTF_8);
      out.putInt(bytes.length).put(bytes);
      return TEXT;
    } else if (point.detail() instanceof double[] numbers) {
      out.putInt(numbers.length * Double.BYTES);
      Arrays.stream(numbers).forEach(out::putDouble);
      return ARRAY;
    } else if (Double.isNaN(value)) {
      return NOTHING;
    } else if ((float) value == value) {
      out.putFloat((float) value);
      return FLOAT;
    }
    out.putDouble(value);
    return DOUBLE;
  }

  static List<Point> unpack(byte[] block) throws SQLException {
    return unpack(ByteBuffer.wrap(block), new ArrayList<>());
  }

  /** Adds to {@code points}, and gives it back. */
  static List<Point> unpack(ByteBuffer in, List<Point> points) throws SQLException {
    long millis = 0;
    try {
      while (in.hasRemaining()) {
        int head = in.get();
        int kind = head & ~GAP;
        millis += getVarint(in);
        double value = kind == FLOAT ? in.getFloat() : kind == DOUBLE ? in.getDouble() : Double.NaN;
        points.add(new Point(millis, value, getDetail(in, kind), QUALITIES[head & GAP]));
      }
    } catch (BufferUnderflowException e) {
      throw damaged();
    }
    return points;
  }

  private static @Nullable Object getDetail(ByteBuffer in, int kind) throws SQLException {
    if (kind != TEXT && kind != ARRAY) {
      return null;
    }
    ByteBuffer bytes = getPart(in);
    if (kind == TEXT) {
      return UTF_8.decode(bytes).toString();
    }
    double[] numbers = new double[bytes.remaining() / Double.BYTES];
    bytes.asDoubleBuffer().get(numbers);
    return numbers;
  }

  /** Takes a length, and that many bytes. */
  static ByteBuffer getPart(ByteBuffer in) throws SQLException {
    int length = in.remaining() < Integer.BYTES ? -1 : in.getInt();
    if (length < 0 || length > in.remaining()) {
      throw damaged();
    }
    int start = in.position();
    return in.position(start + length).slice(start, length);
  }

  private static SQLException damaged() {
    return new SQLException("a block of points is damaged");
  }

  private static void putVarint(ByteBuffer out, long signed) {
    long rest = (signed << 1) ^ (signed >> 63);
    for (; rest >>> 7 != 0; rest >>>= 7) {
      out.put((byte) (rest | 0x80));
    }
    out.put((byte) rest);
  }

  private static long getVarint(ByteBuffer in) {
    long bits = 0;
    byte next = -1;
    for (int shift = 0; next < 0; shift += 7) {
      next = in.get();
      bits |= (next & 0x7FL) << shift;
    }
    return (bits >>> 1) ^ -(bits & 1);
  }
}
