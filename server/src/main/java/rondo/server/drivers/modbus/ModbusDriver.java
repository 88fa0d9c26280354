package rondo.server.drivers.modbus;

import com.digitalpetri.modbus.pdu.ModbusRequestPdu;
import com.digitalpetri.modbus.pdu.ReadCoilsRequest;
import com.digitalpetri.modbus.pdu.ReadDiscreteInputsRequest;
import com.digitalpetri.modbus.pdu.ReadHoldingRegistersRequest;
import com.digitalpetri.modbus.pdu.ReadInputRegistersRequest;
import com.digitalpetri.modbus.pdu.WriteMultipleCoilsRequest;
import com.digitalpetri.modbus.pdu.WriteMultipleRegistersRequest;
import com.digitalpetri.modbus.pdu.WriteSingleCoilRequest;
import com.digitalpetri.modbus.pdu.WriteSingleRegisterRequest;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import rondo.config.Key;
import rondo.config.Node;
import rondo.config.Records;
import rondo.math.Range;
import rondo.server.runtime.device.DeviceTiming;
import rondo.server.runtime.device.Driver;
import rondo.wire.ByteOrder;
import rondo.wire.DataType;
import rondo.wire.Register;
import rondo.wire.Table;
import rondo.wire.Words;

/**
 * Modbus TCP. Neighbouring registers are read in one request, and no value is ever split between
 * two.
 */
final class ModbusDriver implements Driver {
  /**
   * The keys of a Modbus device.
   *
   * @param maxBlock the most registers, or bits, in one request; the protocol's limit if left out
   * @param maxGap the most unused addresses that a read may span
   */
  record Settings(
      String host,
      @Key(byDefault = "502", min = 1, max = 65535) int port,
      @Key(byDefault = "1", min = 0, max = 255) int unitId,
      @Key(byDefault = "ABCD") ByteOrder byteOrder,
      @Key(byDefault = "2000", min = 1, max = 2000) int maxBlock,
      @Key(byDefault = "0", min = 0, max = 2000) int maxGap) {}

  private record Place(Register register) implements Point {
    @Override
    public boolean isBoolean() {
      return register.type() == DataType.BOOL;
    }

    @Override
    public boolean isWritable() {
      return register.table().isWritable();
    }

    @Override
    public Range range() {
      return register.range();
    }

    @Override
    public double resolution(double value) {
      return register.resolution(value);
    }

    @Override
    public double quantise(double value) {
      return register.quantise(value);
    }

    @Override
    public boolean overlaps(Point other) {
      return register.overlaps(registerOf(other));
    }
  }

  private final Settings settings;
  private final ModbusLink link;

  ModbusDriver(Node keys, Duration timeout) {
    settings = Records.read(keys, Settings.class, DeviceTiming.KEYS);
    link = new ModbusLink(settings, timeout);
  }

  private static Register registerOf(Point point) {
    return ((Place) point).register();
  }

  @Override
  public String endpoint() {
    return settings.host() + ":" + settings.port();
  }

  @Override
  public String identity() {
    return "modbus://"
        + Driver.canonical(settings.host())
        + ":"
        + settings.port()
        + "/"
        + settings.unitId();
  }

  @Override
  public List<String> pointKeys() {
    return Register.KEYS;
  }

  @Override
  public Point point(Node keys) {
    return new Place(Register.read(keys, settings.byteOrder()));
  }

  @Override
  public List<Read> plan(List<Point> points, Function<Point, Use> use) {
    var sorted = new ArrayList<>(points);
    sorted.sort(
        Comparator.comparing(
            ModbusDriver::registerOf,
            Comparator.comparing(Register::table).thenComparingInt(Register::start)));
    var reads = new ArrayList<Read>();
    Block block = null;
    for (Point point : sorted) {
      if (block == null || !block.canTake(registerOf(point))) {
        block = new Block(registerOf(point));
        reads.add(new Read(block.points, block::fetch));
      }
      block.points.add(point);
      block.end = Math.max(block.end, registerOf(point).end());
    }
    return reads;
  }

  @Override
  public boolean canJoin(List<Point> request, Point next) {
    Register first = registerOf(request.get(0));
    Register added = registerOf(next);
    return added.table() == first.table()
        && added.start() == registerOf(request.get(request.size() - 1)).end()
        && added.end() - first.start() <= Math.min(settings.maxBlock(), first.table().maxWrite());
  }

  @Override
  public void connect() throws IOException {
    link.connect();
  }

  @Override
  public Map<Point, String> write(List<Point> points, double[] values) throws IOException, Refused {
    Register first = registerOf(points.get(0));
    int start = first.start();
    int[] words = new int[registerOf(points.get(points.size() - 1)).end() - start];
    for (int i = 0; i < values.length; i++) {
      registerOf(points.get(i)).encode(values[i], words, start);
    }
    byte[] data = Words.pack(first.table(), words);
    ModbusRequestPdu request;
    if (first.table().holdsBits()) {
      request =
          words.length == 1
              ? new WriteSingleCoilRequest(start, words[0] != 0)
              : new WriteMultipleCoilsRequest(start, words.length, data);
    } else {
      request =
          words.length == 1
              ? new WriteSingleRegisterRequest(start, words[0])
              : new WriteMultipleRegistersRequest(start, words.length, data);
    }
    ByteBuffer reply =
        link.exchange(request, () -> describe("the write", first.table(), start, words.length));
    if (reply.remaining() != 4
        || reply.getChar() != start
        || (words.length > 1 && reply.getChar() != words.length)) {
      throw new IOException(
          "the reply does not confirm "
              + describe("the write", first.table(), start, words.length));
    }
    return Map.of();
  }

  @Override
  public List<String> probe(Node keys) throws IOException, Refused {
    Register asked =
        Register.read(keys.with("type", new Node.Scalar("bool", keys.origin())), ByteOrder.ABCD);
    connect();
    return RegisterProbe.describe(asked.table(), asked.start(), this::read);
  }

  @Override
  public void disconnect() {
    link.disconnect();
  }

  private int[] read(Table table, int start, int count) throws IOException, Refused {
    ModbusRequestPdu request =
        switch (table) {
          case COIL -> new ReadCoilsRequest(start, count);
          case DISCRETE -> new ReadDiscreteInputsRequest(start, count);
          case INPUT -> new ReadInputRegistersRequest(start, count);
          case HOLDING -> new ReadHoldingRegistersRequest(start, count);
        };
    ByteBuffer reply = link.exchange(request, () -> describe("the read", table, start, count));
    byte[] data = new byte[Words.byteCount(table, count)];
    if (Byte.toUnsignedInt(reply.get()) != data.length || reply.remaining() != data.length) {
      throw new IOException(
          "the reply to " + describe("the read", table, start, count) + " has the wrong length");
    }
    reply.get(data);
    return Words.unpack(table, data, count);
  }

  private static String describe(String verb, Table table, int start, int count) {
    return verb + " of " + table + ":" + start + (count > 1 ? " to " + (start + count - 1) : "");
  }

  private final class Block {
    final Table table;
    final int start;
    final List<Point> points = new ArrayList<>();
    int end;

    Block(Register first) {
      table = first.table();
      start = first.start();
    }

    boolean canTake(Register next) {
      return next.table() == table
          && next.start() - end <= settings.maxGap()
          && next.end() - start <= Math.min(settings.maxBlock(), table.maxRead());
    }

    List<Reading> fetch() throws IOException, Refused {
      int[] words = read(table, start, end - start);
      return points.stream()
          .map(point -> new Reading(registerOf(point).decode(words, start), 0, null))
          .toList();
    }
  }
}
