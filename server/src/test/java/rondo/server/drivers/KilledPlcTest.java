package rondo.server.drivers;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rondo.server.testing.Oven;
import rondo.server.testing.Rondo;

/**
 * One server controls three ovens, through Snap7, cpppo and a serial line, and each is killed and
 * started again.
 */
@SuppressWarnings("try") // a process may only have to be running
class KilledPlcTest {
  private static final List<String> LOOPS = List.of("s7", "logix", "rtu");
  private static final String SERVER =
      """
      version: 1
      devices:
        s7: {driver: s7, host: 127.0.0.1, port: %d, timeout: 2s}
        logix: {driver: ethernet-ip, host: 127.0.0.1, port: %d, slot: 2, timeout: 2s}
        rtu: {driver: modbus, serial: {port: %s, parity: none}, timeout: 2s}
      tags:
        Target: {initial: 60}
        Temp1: {device: s7, address: DB1.DBD0, type: real}
        Heater1: {device: s7, address: DB1.DBD4, type: real, range: [0, 100], fail_safe: 5}
        Temp2: {device: logix, address: Oven.Temp}
        Heater2: {device: logix, address: "Program:Main.Heater", range: [0, 100], fail_safe: 5}
        Temp3: {device: rtu, address: "input:0", type: float32}
        Heater3: {device: rtu, address: "holding:0", type: int16, scale: 0.1, range: [0, 100], fail_safe: 5}
      loops:
      """;
  private static final String LOOP =
      """
        %s:
          period: 300ms
          start_mode: auto
          resume: auto
          bind: {measurement: Temp%2$d, setpoint: Target, output: Heater%2$d}
          controller: {type: pid, gain: 0.3, integral_time: 0.4s}
      """;

  @TempDir Path folder;
  private final List<Oven> ovens = new ArrayList<>();
  private Process cable;

  private void startOvens(int s7Port, int logixPort) throws Exception {
    String end = "pty,raw,echo=0,link=" + folder;
    cable = new ProcessBuilder("socat", end + "/ours", end + "/theirs").start();
    Rondo.eventually(() -> Files.exists(folder.resolve("theirs")));
    ovens.add(Oven.snap7(s7Port, 240));
    ovens.add(Oven.cpppo(logixPort));
    ovens.add(Oven.pymodbus("serial", folder + "/theirs"));
  }

  @AfterEach
  void killOvens() {
    ovens.forEach(Oven::close);
    ovens.clear();
    if (cable != null) {
      cable.destroy();
      cable.onExit().join();
    }
  }

  private void awaitHeaters(double value) {
    ovens.forEach(
        oven ->
            Rondo.eventually(() -> Math.abs(Double.parseDouble(oven.ask("heater")) - value) < 0.3));
  }

  @Test
  @Tag("long")
  void eachLoopShedsReturnsAndLeavesItsHeaterSafe() throws Exception {
    Oven.assumeWorks("command -v socat");
    startOvens(0, 0);
    int s7Port = ovens.get(0).port();
    int logixPort = ovens.get(1).port();
    var yaml = new StringBuilder(SERVER.formatted(s7Port, logixPort, folder + "/ours"));
    LOOPS.forEach(name -> yaml.append(LOOP.formatted(name, 1 + LOOPS.indexOf(name))));
    Files.writeString(folder.resolve("server.yaml"), yaml);
    try (var server = new Rondo("serve", folder.toString(), "--opcua-port=0", "--http-port=0")) {
      awaitHeaters(40);
      killOvens();
      LOOPS.forEach(name -> server.await("Loops." + name + ": Shed: .*no connection"));
      startOvens(s7Port, logixPort);
      awaitHeaters(40);
      assertThat(server.stop()).as(server.output()).isZero();
      assertThat(ovens).allSatisfy(oven -> assertThat(oven.ask("heater")).isEqualTo("5.0"));
    }
  }
}
