package rondo.server.app;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rondo.server.platform.time.ManualClock;
import rondo.server.testing.Rondo;

@SuppressWarnings("try") // a lifeguard only has to be running
class LifeguardTest {
  @Test
  void aStallThatLastsEndsTheServerAndOneThatPassesDoesNot() {
    var clock = new ManualClock(0);
    var looks = new AtomicLong();
    var ended = new CompletableFuture<String>();
    var lastLook = new AtomicLong();
    BooleanSupplier alive = () -> looks.incrementAndGet() == 3;
    try (var lifeguard =
        new Lifeguard(
            alive,
            why -> {
              lastLook.set(looks.get());
              ended.complete(why);
            },
            clock)) {
      Rondo.eventually(
          () -> {
            clock.advanceTo(clock.nowNs() + 2_000_000_000L);
            return ended.isDone() || looks.get() > 20;
          });
    }
    assertThat(ended).isCompletedWithValue("the scheduler has stalled");
    assertThat(lastLook).hasValue(8);
  }

  @Test
  @Tag("long")
  void aLeakEndsTheServerWithAFailure(@TempDir Path folder)
      throws IOException, InterruptedException {
    Files.writeString(
        folder.resolve("server.yaml"),
        """
        version: 1
        tags: {measurement: {initial: 0}, setpoint: {initial: 1}, output: {initial: 0}}
        loops:
          main: {period: 1s, start_mode: auto, controller: {type: follower, fails_in: memory}}
        """);
    try (var server =
        new Rondo(
            Map.of("JAVA_TOOL_OPTIONS", "-Xmx150m"),
            "serve",
            folder.toString(),
            "--opcua-port=0",
            "--http-port=0")) {
      assertThat(server.exitStatus()).isOne();
      assertThat(server.output()).contains("out of memory; the server ends");
    }
  }
}
