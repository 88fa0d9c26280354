package rondo.server.drivers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.EnumMap;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rondo.server.runtime.command.Outcome;
import rondo.server.testing.Oven;

/**
 * A relay cannot show what the kernel resends, so this cuts loopback, in a network namespace of its
 * own.
 */
class CutLinkTest {
  @Test
  @Tag("long")
  void aWriteThatWasGivenUpDoesNotArriveWhenTheLinkReturns(@TempDir Path folder) throws Exception {
    Oven.assumeWorks("unshare --map-root-user --net tc qdisc show");
    Process inside =
        new ProcessBuilder(
                "unshare",
                "--map-root-user",
                "--net",
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Inside.class.getName(),
                folder.toString())
            .redirectErrorStream(true)
            .start();
    String output = new String(inside.getInputStream().readAllBytes(), UTF_8);
    for (Peer peer : Peer.values()) {
      assertThat(output).containsPattern(peer + ": .*did not confirm.*, and holds 30.0\\R");
    }
  }

  public static final class Inside {
    /** The kernel's waits double from 0.2 s, so it would have sent again within this. */
    private static final long RESENT_MILLIS = 5000;

    public static void main(String[] arguments) throws Exception {
      try {
        cutAndMend(Path.of(arguments[0]));
      } finally {
        ProcessHandle.current().children().forEach(ProcessHandle::destroyForcibly);
      }
      System.exit(0);
    }

    private static void cutAndMend(Path folder) throws Exception {
      run("ip", "link", "set", "lo", "up");
      var fields = new EnumMap<Peer, Field>(Peer.class);
      for (Peer peer : Peer.values()) {
        Field field = peer.field(peer.start(folder).port(), "1s", "");
        fields.put(peer, field.scanUntil(() -> field.write("Valve", 30).isAccepted()));
      }
      fields.values().forEach(Field::scan);
      run("tc", "qdisc", "add", "dev", "lo", "root", "pfifo", "limit", "0");
      var answers = new EnumMap<Peer, CompletableFuture<Outcome>>(Peer.class);
      fields.forEach(
          (peer, field) ->
              answers.put(
                  peer,
                  CompletableFuture.supplyAsync(
                      () -> field.write("Valve", 70), work -> new Thread(work).start())));
      answers.values().forEach(CompletableFuture::join);
      run("tc", "qdisc", "del", "dev", "lo", "root");
      Thread.sleep(RESENT_MILLIS);
      fields.forEach(
          (peer, field) -> {
            field.scan().scanUntil(field.tag("Valve")::isGood);
            System.out.println(
                peer
                    + ": "
                    + answers.get(peer).join().reason()
                    + ", and holds "
                    + field.tag("Valve").value());
          });
    }

    private static void run(String... command) throws Exception {
      assertThat(new ProcessBuilder(command).inheritIO().start().waitFor()).isZero();
    }
  }
}
