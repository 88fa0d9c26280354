package rondo.server.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.jna.LastErrorException;
import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import rondo.server.platform.time.SystemClock;
import rondo.server.testing.Bench;
import rondo.server.testing.Rondo;

@EnabledOnOs(OS.LINUX)
@SuppressWarnings("try") // some parts only have to be running
class SystemdTest {
  interface Libc extends Systemd.Libc {
    int bind(int socket, byte[] address, int size) throws LastErrorException;

    NativeLong recv(int socket, byte[] data, NativeLong size, int flags);
  }

  /** The service manager's end of the socket. */
  private static final class Manager implements AutoCloseable {
    private final Libc libc = Native.load("c", Libc.class);
    private final int socket = libc.socket(/* AF_UNIX */ 1, /* SOCK_DGRAM */ 2, 0);
    private final List<String> heard = new ArrayList<>();
    private final Map<String, String> environment;

    Manager(String name) {
      byte[] address = Systemd.address(name);
      libc.bind(socket, address, address.length);
      environment = Map.of("NOTIFY_SOCKET", name, "WATCHDOG_USEC", "400000");
    }

    List<String> heard() {
      byte[] data = new byte[100];
      while (true) {
        int size = libc.recv(socket, data, new NativeLong(100), /* MSG_DONTWAIT */ 0x40).intValue();
        if (size < 0) {
          return heard;
        }
        heard.add(new String(data, 0, size, UTF_8));
      }
    }

    @Override
    public void close() {
      libc.close(socket);
    }
  }

  @Test
  @Tag("long")
  void aServerWhosePlantIsAwayIsReadyAndAliveUntilItStops(@TempDir Path folder) throws Exception {
    var away = new Socket(); // holds a port on which nothing listens
    away.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
    try (away;
        var manager = new Manager(folder.resolve("notify").toString());
        var server =
            new Rondo(
                manager.environment,
                "serve",
                Rondo.RFR,
                "--data=" + folder.resolve("data"),
                "--modbus-port=" + away.getLocalPort(),
                "--opcua-port=0",
                "--http-port=0")) {
      server.await("no connection to");
      Rondo.eventually(() -> manager.heard().size() > 3);
      server.handle().destroy();
      Rondo.eventually(() -> manager.heard().contains("STOPPING=1"));
      assertThat(manager.heard()).startsWith("READY=1", "WATCHDOG=1").containsOnlyOnce("READY=1");
    }
  }

  @Test
  void theWatchdogIsFedOnlyWhileTheServerIsAlive() {
    var alive = new AtomicBoolean();
    var asked = new AtomicInteger();
    try (var manager = new Manager("@rondo-" + UUID.randomUUID());
        var systemd =
            new Systemd(
                manager.environment,
                () -> asked.incrementAndGet() > 0 && alive.get(),
                new SystemClock())) {
      Rondo.eventually(() -> asked.get() > 2);
      assertThat(manager.heard()).containsExactly("READY=1");
      alive.set(true);
      Rondo.eventually(() -> manager.heard().contains("WATCHDOG=1"));
    }
  }

  @Test
  void aStuckControllerLeavesTheServerAliveButAStuckSchedulerDoesNot() {
    var released = new CompletableFuture<Boolean>();
    try (var bench = new Bench()) {
      bench.puppet().during = scan -> released.join();
      bench.plc.devices().get(0).scan();
      try (var scheduler = bench.schedule()) {
        Rondo.eventually(() -> bench.loop.samples() == 1);
        bench.skip(60_000);
        Rondo.eventually(scheduler::isAlive);
        synchronized (bench.plc.loops().get(0)) {
          bench.skip(60_000);
          assertThat(scheduler.isAlive()).isFalse();
        }
        Rondo.eventually(scheduler::isAlive);
      } finally {
        released.complete(true);
      }
    }
  }
}
