package rondo.sim;

import com.digitalpetri.modbus.ExceptionCode;
import com.digitalpetri.modbus.FunctionCode;
import com.digitalpetri.modbus.MbapHeader;
import com.digitalpetri.modbus.ModbusTcpFrame;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import rondo.sim.RegisterMap.Refusal;
import rondo.wire.Table;
import rondo.wire.Words;

/**
 * Answers one Modbus request. It takes the place of the library's server, which reads unmapped
 * addresses as 0 and hangs up on a request that it cannot parse, where a device sends an exception.
 */
final class ModbusResponder {
  /** By convention, the TCP server itself rather than a unit behind it. */
  private static final int ANY_UNIT = 255;

  private static final int COIL_ON = 0xFF00;

  private final RegisterMap registers;
  private final int unitId;

  ModbusResponder(RegisterMap registers, int unitId) {
    this.registers = registers;
    this.unitId = unitId;
  }

  ModbusTcpFrame respond(ModbusTcpFrame frame) {
    MbapHeader header = frame.header();
    ByteBuffer request = frame.pdu();
    int function = request.hasRemaining() ? Byte.toUnsignedInt(request.get()) : 0;
    ByteBuffer reply = ByteBuffer.allocate(253).put((byte) function);
    try {
      require(
          header.unitId() == unitId || header.unitId() == ANY_UNIT,
          ExceptionCode.GATEWAY_TARGET_DEVICE_FAILED_TO_RESPONSE);
      serve(
          FunctionCode.from(function)
              .orElseThrow(() -> new Refusal(ExceptionCode.ILLEGAL_FUNCTION)),
          request,
          reply);
    } catch (Refusal e) {
      reply.clear().put((byte) (function | 0x80)).put((byte) e.code.getCode());
    } catch (BufferUnderflowException e) {
      reply
          .clear()
          .put((byte) (function | 0x80))
          .put((byte) ExceptionCode.ILLEGAL_DATA_VALUE.getCode());
    }
    return new ModbusTcpFrame(
        new MbapHeader(header.transactionId(), 0, reply.position() + 1, header.unitId()),
        reply.flip());
  }

  private void serve(FunctionCode function, ByteBuffer request, ByteBuffer reply) throws Refusal {
    switch (function) {
      case READ_COILS -> read(Table.COIL, request, reply);
      case READ_DISCRETE_INPUTS -> read(Table.DISCRETE, request, reply);
      case READ_HOLDING_REGISTERS -> read(Table.HOLDING, request, reply);
      case READ_INPUT_REGISTERS -> read(Table.INPUT, request, reply);
      case WRITE_SINGLE_COIL -> writeOne(Table.COIL, request, reply);
      case WRITE_SINGLE_REGISTER -> writeOne(Table.HOLDING, request, reply);
      case WRITE_MULTIPLE_COILS -> writeMany(Table.COIL, request, reply);
      case WRITE_MULTIPLE_REGISTERS -> writeMany(Table.HOLDING, request, reply);
      default -> throw new Refusal(ExceptionCode.ILLEGAL_FUNCTION);
    }
  }

  private void read(Table table, ByteBuffer request, ByteBuffer reply) throws Refusal {
    int start = request.getChar();
    int count = request.getChar();
    require(count >= 1 && count <= table.maxRead(), ExceptionCode.ILLEGAL_DATA_VALUE);
    byte[] data = Words.pack(table, registers.read(table, start, count));
    reply.put((byte) data.length).put(data);
  }

  private void writeOne(Table table, ByteBuffer request, ByteBuffer reply) throws Refusal {
    char start = request.getChar();
    char word = request.getChar();
    require(!table.holdsBits() || word == 0 || word == COIL_ON, ExceptionCode.ILLEGAL_DATA_VALUE);
    registers.write(table, start, new int[] {word});
    reply.putChar(start).putChar(word);
  }

  private void writeMany(Table table, ByteBuffer request, ByteBuffer reply) throws Refusal {
    char start = request.getChar();
    char count = request.getChar();
    byte[] data = new byte[Byte.toUnsignedInt(request.get())];
    require(
        count >= 1 && count <= table.maxWrite() && data.length == Words.byteCount(table, count),
        ExceptionCode.ILLEGAL_DATA_VALUE);
    request.get(data);
    registers.write(table, start, Words.unpack(table, data, count));
    reply.putChar(start).putChar(count);
  }

  private static void require(boolean condition, ExceptionCode otherwise) throws Refusal {
    if (!condition) {
      throw new Refusal(otherwise);
    }
  }
}
