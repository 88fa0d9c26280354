package rondo.server.drivers.modbus;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import rondo.math.Numbers;
import rondo.server.runtime.device.Driver;
import rondo.wire.ByteOrder;
import rondo.wire.DataType;
import rondo.wire.Register;
import rondo.wire.Table;

/** Shows the registers at and beside an address in every coding, to find the one that is meant. */
final class RegisterProbe {
  /** Reads neighbouring registers, or bits as 0 and 1. */
  interface Reader {
    int[] read(Table table, int start, int count) throws IOException, Driver.Refused;
  }

  private static final int TABLE_SIZE = 65536;

  private RegisterProbe() {}

  /**
   * One request gives all that is shown, so that no value is torn. Where the device's map ends near
   * the address, shorter ones are tried.
   */
  static List<String> describe(Table table, int address, Reader reader)
      throws IOException, Driver.Refused {
    // Manuals are often out by one, so the widest value is also shown from either neighbour.
    for (int after = table.holdsBits() ? 1 : DataType.FLOAT64.words(); after >= 0; after--) {
      for (int start = Math.max(0, address - 1); start <= address; start++) {
        int count = Math.min(TABLE_SIZE, address + after + 1) - start;
        try {
          return lines(table, address, start, reader.read(table, start, count));
        } catch (Driver.Refused e) {
          if (count == 1) {
            throw e;
          }
        }
      }
    }
    throw new AssertionError("the last request is for the address alone");
  }

  private static List<String> lines(Table table, int address, int first, int[] words) {
    var lines = new ArrayList<String>(List.of("address         reference raw"));
    for (int i = 0; i < words.length; i++) {
      lines.add(
          "%-15s %-9s %s%s"
              .formatted(
                  table + ":" + (first + i),
                  table.reference(first + i),
                  table.holdsBits() ? String.valueOf(words[i] != 0) : "0x%04X".formatted(words[i]),
                  first + i == address ? "  <" : ""));
    }
    for (int start = first; start <= address + 1 && !table.holdsBits(); start++) {
      if (start < first + words.length) {
        lines.add("");
        lines.add(row("address", "type", Arrays.stream(ByteOrder.values()).map(Enum::name)));
        addDecodings(table, start, words, first, lines);
      }
    }
    return lines;
  }

  private static void addDecodings(
      Table table, int start, int[] words, int first, List<String> lines) {
    for (DataType type : DataType.values()) {
      if (type.bytes() > 1 && start + type.words() <= first + words.length) {
        Stream<String> values =
            Arrays.stream(ByteOrder.values())
                .map(
                    order ->
                        new Register(table, start, type, order, 1, 0, null).decode(words, first))
                .map(Numbers::exact);
        lines.add(row(table + ":" + start, type.toString(), values));
      }
    }
  }

  private static String row(String address, String type, Stream<String> cells) {
    return "%-15s %-8s".formatted(address, type)
        + cells.map(cell -> "%25s".formatted(cell)).collect(joining());
  }
}
