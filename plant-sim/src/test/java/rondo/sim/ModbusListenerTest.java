package rondo.sim;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rondo.config.Example;

/** Raw bytes over a real socket, so that no library's habits hide a fault. */
class ModbusListenerTest {
  private PlantSetup setup;
  private ModbusListener listener;
  private Socket socket;

  @BeforeEach
  void startAsItIs() throws IOException {
    start();
  }

  private void start(String... edits) throws IOException {
    var sets =
        new ArrayList<>(List.of("plant.modbus.port=0", "plant.parameters.cells_per_monolith=16"));
    sets.addAll(List.of(edits));
    setup = PlantSetup.load(new Example(Path.of("../config/rfr"), null, sets));
    listener = new ModbusListener(setup);
    socket = new Socket(InetAddress.getLoopbackAddress(), listener.port());
  }

  @AfterEach
  void stop() throws IOException {
    socket.close();
    listener.close();
  }

  private String ask(int unit, String pdu) throws IOException {
    byte[] request = HexFormat.of().parseHex(pdu.replace(" ", ""));
    socket
        .getOutputStream()
        .write(
            ByteBuffer.allocate(7 + request.length)
                .putInt(0x12340000)
                .putShort((short) (request.length + 1))
                .put((byte) unit)
                .put(request)
                .array());
    var in = new DataInputStream(socket.getInputStream());
    assertThat(in.readInt()).isEqualTo(0x12340000);
    return HexFormat.of().formatHex(in.readNBytes(in.readUnsignedShort())).substring(2);
  }

  @ParameterizedTest
  @CsvSource({
    "an unknown function, 1, 2b 0e 01 00, ab01",
    "an unmapped address, 1, 04 0013 0001, 8402",
    "a read that runs off the map, 1, 03 0000 0005, 8302",
    "a read past 65535, 1, 04 ffff 0002, 8402",
    "a table with nothing in it, 1, 01 0000 0001, 8102",
    "no registers, 1, 04 0000 0000, 8403",
    "126 registers, 1, 04 0000 007e, 8403",
    "a request cut short, 1, 03 00, 8303",
    "half of a float, 1, 06 0000 4400, 8602",
    "a wrong byte count, 1, 10 0000 0002 02 4400, 9003",
    "NaN beside a good value, 1, 10 0000 0004 08 44000000 7fc00000, 9003",
    "another unit, 9, 03 0000 0002, 830b"
  })
  void answersWithTheRightExceptionAndChangesNothing(
      String what, int unit, String request, String reply) throws IOException {
    assertThat(ask(unit, request)).as(what).isEqualTo(reply);
    assertThat(ask(1, "03 0000 0004")).isEqualTo("0308" + "00000000" + "3f800000");
  }

  @Test
  void aWriteIsClampedAndReadsBack() throws IOException {
    assertThat(ask(1, "10 0000 0004 08 461c4000 3f000000")).isEqualTo("1000000004"); // 10000 W, 0.5
    assertThat(ask(1, "03 0000 0004")).isEqualTo("0308" + "453b8000" + "3f000000"); // 3000 W
  }

  @Test
  void signalsMayShareARegister() throws IOException {
    stop();
    start(
        "plant.registers.FlowForward={address: 'holding:30', bit: 12}",
        "plant.registers.HeaterPower={address: 'holding:30', type: uint8}");
    assertThat(ask(1, "06 001e 00c8")).isEqualTo("06001e00c8");
    assertThat(ask(1, "03 001e 0001")).isEqualTo("030210c8");
  }

  @Test
  void signalsLatchedTogetherAreReadTogetherWhileThePlantRuns() throws IOException {
    CompletableFuture<Void> running =
        CompletableFuture.runAsync(
            () ->
                IntStream.rangeClosed(1, 20_000)
                    .forEach(k -> setup.simulation().advanceTo(k * 10_000_000_000L)));
    do {
      String reply = ask(1, "04 0000 0003");
      long count = Long.parseLong(reply.substring(4, 12), 16);
      assertThat(reply).endsWith(count % 2 == 0 ? "0001" : "0000");
    } while (!running.isDone());
  }

  @Test
  void aPortInUseIsNamed() {
    PlantSetup second =
        PlantSetup.load(
            new Example(
                Path.of("../config/rfr"), null, List.of("plant.modbus.port=" + listener.port())));
    assertThatThrownBy(() -> new ModbusListener(second))
        .hasMessageContaining("Modbus port " + listener.port())
        .hasMessageContaining("--modbus-port");
  }

  @Test
  void mbpollReadsAndWrites() throws Exception {
    boolean installed = new ProcessBuilder("sh", "-c", "command -v mbpoll").start().waitFor() == 0;
    assumeTrue(installed || System.getenv("CI") != null, "mbpoll is not installed");
    assertThat(mbpoll("-t 4:float -r 0 127.0.0.1 750.5")).contains("Written 1 references");
    assertThat(setup.simulation().snapshot()[0]).isEqualTo(750.5);
    assertThat(mbpoll("-t 4:float -r 0 -c 2 127.0.0.1"))
        .containsPattern("\\[0]:\\s+750.5\\s+\\[2]:\\s+1\\b");
    setup.simulation().advanceTo(30_000_000_000L);
    assertThat(mbpoll("-t 3:int -r 0 127.0.0.1")).containsPattern("\\[0]:\\s+3\\b");
    assertThat(mbpoll("-t 3 -r 500 127.0.0.1")).contains("Illegal data address");
  }

  private String mbpoll(String arguments) throws IOException {
    String command = "mbpoll -0 -B -1 -o 5 -p " + listener.port() + " " + arguments;
    return new String(
        new ProcessBuilder(command.split(" ", -1))
            .redirectErrorStream(true)
            .start()
            .getInputStream()
            .readAllBytes(),
        UTF_8);
  }
}
