package rondo.server.drivers;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import rondo.server.testing.Oven;

/** Each driver, with a device of another code base and the addresses of the same things in it. */
enum Peer {
  MODBUS_TCP(
      "driver: modbus, host: 127.0.0.1, port: %d",
      "'input:0', type: float32",
      "'holding:10', type: float32",
      "'holding:12', type: int16",
      "'input:900', type: int16"),
  MODBUS_RTU(
      MODBUS_TCP.device + ", framing: rtu",
      MODBUS_TCP.temp,
      MODBUS_TCP.valve,
      MODBUS_TCP.steps,
      MODBUS_TCP.absent),
  S7(
      "driver: s7, host: 127.0.0.1, port: %d",
      "DB1.DBD0, type: real",
      "DB1.DBD4, type: real",
      "DB1.DBW8, type: int",
      "DB1.DBW20, type: int"),
  LOGIX(
      "driver: ethernet-ip, host: 127.0.0.1, port: %d, slot: 2",
      "Oven.Temp", "'Program:Main.Heater', type: float32", "Steps", "Absent"),
  OPC_UA(
      "driver: opcua, url: 'opc.tcp://127.0.0.1:%d', namespace: 'urn:test:oven', subscribe: false",
      "s=Temp", "s=Heater", "s=Steps", "s=Absent");

  final String device;
  final String temp;

  /** A float of 32 bits. */
  final String valve;

  /** An integer of 16 bits. */
  final String steps;

  final String absent;

  Peer(String device, String temp, String valve, String steps, String absent) {
    this.device = device;
    this.temp = temp;
    this.valve = valve;
    this.steps = steps;
    this.absent = absent;
  }

  Oven start(Path folder) throws IOException, InterruptedException {
    return switch (this) {
      case MODBUS_TCP -> Oven.pymodbus();
      case MODBUS_RTU -> Oven.pymodbus("rtu", "0");
      case S7 -> Oven.snap7(0, 240);
      case LOGIX -> Oven.cpppo(0);
      case OPC_UA -> Oven.nodeOpcUa(folder);
    };
  }

  /** With the tags Temp and Valve, of which the second has these keys too. */
  Field field(int port, String timeout, String valveKeys, String... moreTags) {
    var tags =
        new ArrayList<>(
            List.of(
                "Temp address: " + temp,
                "Valve address: " + valve + ", range: [0, 100], command: true, " + valveKeys));
    tags.addAll(List.of(moreTags));
    return new Field(
        Path.of(""), device.formatted(port) + ", timeout: " + timeout, tags.toArray(String[]::new));
  }

  /** A value of the valve as it is on the wire, in hexadecimal. */
  String onWire(float value) {
    int bits = Float.floatToIntBits(value);
    return HexFormat.of()
        .toHexDigits(this == LOGIX || this == OPC_UA ? Integer.reverseBytes(bits) : bits);
  }
}
