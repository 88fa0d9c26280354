package rondo.server.drivers.modbus;

import com.digitalpetri.modbus.pdu.ModbusRequestPdu;
import com.digitalpetri.modbus.pdu.ReadCoilsRequest;
import com.digitalpetri.modbus.pdu.ReadDiscreteInputsRequest;
import com.digitalpetri.modbus.pdu.ReadHoldingRegistersRequest;
import com.digitalpetri.modbus.pdu.ReadInputRegistersRequest;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import rondo.config.Node;
import rondo.config.Records;
import rondo.server.runtime.device.DeviceTiming;
import rondo.server.runtime.device.Driver;
import rondo.wire.ByteOrder;
import rondo.wire.Coding;
import rondo.wire.DataType;
import rondo.wire.Register;
import rondo.wire.Table;
import rondo.wire.Words;

/**
 * Modbus. Neighbouring registers are read in one request, and no value is ever split between two.
 */
final class ModbusDriver implements Driver {

  private record Place(Register register, Coding coding, Optional<String> warning)
      implements Point {
    @Override
    public Optional<String> readOnly() {
      return register.table().isWritable()
          ? Optional.empty()
          : Optional.of("use a holding register or a coil");
    }

    @Override
    public boolean overlaps(Point other) {
      return register.overlaps(registerOf(other));
    }
  }

  private final ModbusSettings settings;
  private final RegisterWriter writer;
  private Map<Point, Use> uses = Map.of();
  private final ModbusLink link;

  ModbusDriver(Node keys, Duration timeout) {
    settings = Records.read(keys, ModbusSettings.class, DeviceTiming.KEYS);
    link = new ModbusLink(settings, timeout);
    writer = new RegisterWriter(link, this::read, settings.writeFunction(), timeout);
  }

  private static Register registerOf(Point point) {
    return ((Place) point).register();
  }

  @Override
  public String endpoint() {
    return settings.endpoint();
  }

  @Override
  public String identity() {
    return "modbus://" + settings.line() + "/" + settings.unitId();
  }

  @Override
  public List<String> pointKeys() {
    return Register.KEYS;
  }

  @Override
  public Point point(Node keys) {
    Register register = Register.read(keys, settings.byteOrder());
    return new Place(register, register.coding(), doubt(register, keys));
  }

  private static Optional<String> doubt(Register register, Node keys) {
    boolean isBoolean = register.type() == DataType.BOOL;
    if (isBoolean && !register.table().holdsBits() && !register.isPartial()) {
      return Optional.of(
          "is a bool on a whole register: any bit makes it true, and a write clears the others; for one bit, add bit");
    }
    boolean swapped = register.order() == ByteOrder.BADC || register.order() == ByteOrder.DCBA;
    if (swapped && !isBoolean && register.type().bytes() == 2 && keys.get("byte_order").isBlank()) {
      return Optional.of(
          "has its two bytes swapped by the device's byte_order, which few devices do to 16 bits; give it its own byte_order, ABCD or "
              + register.order());
    }
    return Optional.empty();
  }

  @Override
  public void serve(Map<Point, Use> points) {
    uses = points;
  }

  @Override
  public List<Read> plan(List<Point> points) {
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
        && writer.canJoin(first.table())
        && !first.isPartial()
        && !added.isPartial()
        && added.start() == registerOf(request.get(request.size() - 1)).end()
        && added.end() - first.start() <= Math.min(settings.maxBlock(), first.table().maxWrite());
  }

  @Override
  public void connect() throws IOException {
    link.connect();
  }

  @Override
  public Map<Point, String> write(List<Point> points, double[] values, Gate gate)
      throws IOException, Refused {
    boolean readable = points.stream().noneMatch(point -> uses.get(point) == Use.WRITE_ONLY);
    var refusals = new HashMap<Point, String>();
    if (!writer.write(
        points.stream().map(ModbusDriver::registerOf).toList(), values, readable, gate)) {
      for (int i = 0; i < values.length; i++) {
        try {
          var unused = write(points.subList(i, i + 1), new double[] {values[i]}, gate);
        } catch (Refused e) {
          refusals.put(points.get(i), String.valueOf(e.getMessage()));
        }
      }
    }
    return refusals;
  }

  @Override
  public List<String> probe(Node keys) throws IOException, Refused {
    Register asked =
        Register.read(keys.with("type", new Node.Scalar("bool", keys.origin())), ByteOrder.ABCD);
    connect();
    return RegisterProbe.describe(asked.table(), asked.start(), this::read);
  }

  @Override
  public long connections() {
    return link.connections();
  }

  @Override
  public void disconnect() {
    link.disconnect();
  }

  @Override
  public void close() {
    link.close();
  }

  private int[] read(Table table, int start, int count) throws IOException, Refused {
    ModbusRequestPdu request =
        switch (table) {
          case COIL -> new ReadCoilsRequest(start, count);
          case DISCRETE -> new ReadDiscreteInputsRequest(start, count);
          case INPUT -> new ReadInputRegistersRequest(start, count);
          case HOLDING -> new ReadHoldingRegistersRequest(start, count);
        };
    ModbusLink.Reply answer = link.read(request);
    ByteBuffer reply =
        answer.exception() == 0
            ? answer.data()
            : answer.accepted(
                describe("the read", table, start, count),
                count > 1 ? "; check max_block and max_gap" : "");
    byte[] data = new byte[Words.byteCount(table, count)];
    if (reply.remaining() != 1 + data.length || Byte.toUnsignedInt(reply.get()) != data.length) {
      throw new IOException(
          "the reply to " + describe("the read", table, start, count) + " has the wrong length");
    }
    reply.get(data);
    return Words.unpack(table, data, count);
  }

  static String describe(String verb, Table table, int start, int count) {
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
