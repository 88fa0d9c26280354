package rondo.server.platform.time;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@EnabledOnOs(OS.LINUX)
class LinuxTest {
  private final CompletableFuture<Integer> id = new CompletableFuture<>();
  private final AgentThread thread =
      new AgentThread(
          "placed",
          new SystemClock(),
          () -> {
            id.complete(Linux.threadId());
            return Clock.NEVER;
          });

  @BeforeEach
  void start() {
    thread.start();
  }

  @AfterEach
  void stop() {
    thread.close();
  }

  private String kernelSays(String file) throws IOException {
    return Files.readString(Path.of("/proc/self/task/" + id.join(), file));
  }

  private String cpus() throws IOException {
    return kernelSays("status").replaceAll("(?s).*Cpus_allowed_list:\\s*(\\S+).*", "$1");
  }

  /** Field 40 of proc_pid_stat(5). */
  private String priority() throws IOException {
    return kernelSays("stat").replaceFirst(".*\\) ", "").split(" ", -1)[37];
  }

  @Test
  void aThreadIsPinned() throws IOException {
    int first = Integer.parseInt(cpus().replaceAll("\\D.*", ""));
    thread.place(new Placement(0, List.of(first)));
    assertThat(cpus()).isEqualTo(String.valueOf(first));
  }

  @Test
  void aCpuThatIsNotThereIsNamed() throws IOException {
    String before = cpus();
    assertThat(Linux.refusals(id.join(), new Placement(0, List.of(1023))))
        .singleElement()
        .asString()
        .contains("cpus [1023] were denied");
    assertThat(cpus()).isEqualTo(before);

    int first = Integer.parseInt(before.replaceAll("\\D.*", ""));
    assertThat(Linux.refusals(id.join(), new Placement(0, List.of(first, 1023))))
        .containsExactly("of cpus [%s, 1023], only [%1$s] were granted".formatted(first));
  }

  @Test
  void aPriorityIsEitherInForceOrRefusedInWords() throws IOException {
    List<String> refusals = Linux.refusals(id.join(), new Placement(7, List.of()));
    assertThat(priority()).isEqualTo(refusals.isEmpty() ? "7" : "0");

    assertThat(Linux.refusals(id.join(), new Placement(100, List.of())))
        .singleElement()
        .asString()
        .contains("priority 100 was denied");
  }

  @Test
  void aStuckThreadLosesItsPriorityWhenItIsClosed() throws IOException {
    var released = new CompletableFuture<Long>();
    var stuckId = new CompletableFuture<Integer>();
    Agent agent =
        () -> {
          stuckId.complete(Linux.threadId());
          return released.join();
        };
    var stuck = new AgentThread("stuck", new SystemClock(), agent);
    stuck.start();
    id.join();
    id.obtrudeValue(stuckId.join());
    stuck.place(new Placement(7, List.of()));
    stuck.close();
    assertThat(priority()).isEqualTo("0");
    released.complete(Clock.NEVER);
  }
}
