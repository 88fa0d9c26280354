package rondo.server.drivers.modbus;

import com.digitalpetri.modbus.pdu.MaskWriteRegisterRequest;
import com.digitalpetri.modbus.pdu.ModbusRequestPdu;
import com.digitalpetri.modbus.pdu.WriteMultipleCoilsRequest;
import com.digitalpetri.modbus.pdu.WriteMultipleRegistersRequest;
import com.digitalpetri.modbus.pdu.WriteSingleCoilRequest;
import com.digitalpetri.modbus.pdu.WriteSingleRegisterRequest;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import rondo.server.drivers.common.Dialogue;
import rondo.server.drivers.modbus.ModbusLink.Reply;
import rondo.server.drivers.modbus.ModbusSettings.WriteFunction;
import rondo.server.runtime.device.Driver;
import rondo.wire.Register;
import rondo.wire.Table;
import rondo.wire.Words;

/**
 * Writes registers and coils by whichever functions the device has, and remembers which those are.
 */
final class RegisterWriter {
  /** How often a write that is only acknowledged is read back, within one timeout. */
  private static final int READ_BACKS = 5;

  private final ModbusLink link;
  private final RegisterProbe.Reader reader;
  private final WriteFunction configured;
  private final long readBackNs;
  private final Map<Table, WriteFunction> learned = new EnumMap<>(Table.class);
  private boolean hasMaskWrite;

  RegisterWriter(
      ModbusLink link, RegisterProbe.Reader reader, WriteFunction configured, Duration timeout) {
    this.link = link;
    this.reader = reader;
    this.configured = configured;
    readBackNs = timeout.toNanos() / READ_BACKS;
    hasMaskWrite = configured == WriteFunction.AUTO;
  }

  private WriteFunction function(Table table) {
    return learned.getOrDefault(table, configured);
  }

  boolean canJoin(Table table) {
    return function(table) != WriteFunction.SINGLE;
  }

  /**
   * Writes neighbours in one request. False if there are several, and the device turns out to take
   * only one at a time.
   *
   * @param readable whether they may be read
   */
  boolean write(List<Register> registers, double[] values, boolean readable, Driver.Gate gate)
      throws IOException, Driver.Refused {
    Register first = registers.get(0);
    var span =
        new Span(
            first.table(),
            first.start(),
            new int[registers.get(registers.size() - 1).end() - first.start()],
            first.mask(),
            readable);
    if (first.isPartial()) {
      first.encode(values[0], span.words, span.start);
      if ((hasMaskWrite || !readable) && masked(span, gate)) {
        return true;
      }

      // What the device changes in the rest of it between this read and the write is lost.
      span.words[0] = reader.read(span.table, span.start, 1)[0];
    }
    for (int i = 0; i < values.length; i++) {
      registers.get(i).encode(values[i], span.words, span.start);
    }
    boolean single = span.words.length == 1 && function(span.table) != WriteFunction.MULTIPLE;
    Reply reply = send(span, single, gate);
    if (reply.exception() == Reply.ILLEGAL_FUNCTION && configured == WriteFunction.AUTO) {
      learned.put(span.table, single ? WriteFunction.MULTIPLE : WriteFunction.SINGLE);
      if (registers.size() > 1) {
        return false;
      }
      if (span.words.length == 1) {
        single = !single;
        reply = send(span, single, gate);
      }
    }
    int second =
        !single
            ? span.words.length
            : span.table.holdsBits() ? 0xFF00 * span.words[0] : span.words[0];
    confirm(span, reply, span.start, second);
    return true;
  }

  /** False if the device lacks the function. */
  private boolean masked(Span span, Driver.Gate gate) throws IOException, Driver.Refused {
    int keep = ~span.mask & 0xFFFF;
    Reply reply;
    try {
      reply = link.write(new MaskWriteRegisterRequest(span.start, keep, span.words[0]), gate);
    } catch (IOException e) {
      hasMaskWrite = false; // some say nothing to a function that they lack
      throw e;
    }
    if (reply.exception() != 0 && reply.exception() != Reply.ACKNOWLEDGE && span.readable) {
      hasMaskWrite = reply.exception() != Reply.ILLEGAL_FUNCTION;
      return false;
    }
    confirm(span, reply, span.start, keep, span.words[0]);
    return true;
  }

  private Reply send(Span span, boolean single, Driver.Gate gate)
      throws IOException, Driver.Refused {
    int count = span.words.length;
    byte[] data = Words.pack(span.table, span.words);
    ModbusRequestPdu request;
    if (span.table.holdsBits()) {
      request =
          single
              ? new WriteSingleCoilRequest(span.start, span.words[0] != 0)
              : new WriteMultipleCoilsRequest(span.start, count, data);
    } else {
      request =
          single
              ? new WriteSingleRegisterRequest(span.start, span.words[0])
              : new WriteMultipleRegistersRequest(span.start, count, data);
    }
    try {
      return link.write(request, gate);
    } catch (IOException e) {
      throw e.getCause() instanceof Dialogue.Silence
          ? new IOException(
              e.getMessage()
                  + ", and write_function if it lacks function "
                  + request.getFunctionCode(),
              e)
          : e;
    }
  }

  /** {@code echo} is what the reply must repeat, in words of 16 bits. */
  private void confirm(Span span, Reply reply, int... echo) throws IOException, Driver.Refused {
    String what = ModbusDriver.describe("the write", span.table, span.start, span.words.length);
    if (reply.exception() == Reply.ACKNOWLEDGE) {
      Dialogue.expect(
          span.readable && readsBack(span),
          what
              + " got exception 5, and "
              + (span.readable ? "is not seen to be done" : "write_only forbids reading it back"));
      return;
    }
    String advice =
        reply.exception() != Reply.ILLEGAL_FUNCTION
            ? ""
            : span.words.length > 1
                ? "; a value of several registers needs function 16"
                : "; check write_function";
    Dialogue.expect(
        reply.accepted(what, advice).equals(ByteBuffer.wrap(Words.pack(Table.HOLDING, echo))),
        "the reply does not confirm " + what);
  }

  private boolean readsBack(Span span) throws IOException {
    for (int i = 0; i < READ_BACKS; i++) {
      LockSupport.parkNanos(i == 0 ? 0 : readBackNs);
      try {
        int[] held = reader.read(span.table, span.start, span.words.length);
        if (IntStream.range(0, held.length)
            .allMatch(at -> ((held[at] ^ span.words[at]) & span.mask) == 0)) {
          return true;
        }
      } catch (Driver.Refused e) {
        // It may still be busy with the write.
      }
    }
    return false;
  }

  /** The addresses of one write, with their new contents, of which {@code mask} is ours. */
  private static final class Span {
    final Table table;
    final int start;
    final int[] words;
    final int mask;
    final boolean readable;

    Span(Table table, int start, int[] words, int mask, boolean readable) {
      this.table = table;
      this.start = start;
      this.words = words;
      this.mask = mask;
      this.readable = readable;
    }
  }
}
