package rondo.server.tools.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import rondo.server.platform.time.AgentThread;
import rondo.server.tools.simulate.RunFailure;

/** {@code rondo serve} in a process of its own, so that its CPU time and memory are its alone. */
final class ServerProcess implements AutoCloseable {
  private static final int START_SECONDS = 300;
  private static final int STOP_SECONDS = 10;
  private static final int MAX_WARNINGS = 20;

  final Process process;
  private final CompletableFuture<String> opcUaUrl = new CompletableFuture<>();
  private final List<String> warnings = new CopyOnWriteArrayList<>();

  /** Serves a folder, with the command that stands for {@code rondo}. */
  ServerProcess(List<String> rondo, Path folder) throws IOException {
    var command = new ArrayList<>(rondo);
    command.addAll(List.of("serve", folder.toString()));
    process = new ProcessBuilder(command).redirectErrorStream(true).start();
    AgentThread.daemon("server-output", this::read).start();
  }

  private void read() {
    try (Stream<String> lines = process.inputReader(UTF_8).lines()) {
      lines.forEach(this::hear);
    } catch (UncheckedIOException e) {
      // It was stopped, which ends its output just as well.
    }
    opcUaUrl.complete("");
  }

  private void hear(String line) {
    if (line.startsWith("OPC UA ")) {
      opcUaUrl.complete(line.substring(line.indexOf("opc.tcp")));
    } else if (!line.matches("\\S+ \\S+ INFO .*|\\w+ +http.*") && warnings.size() < MAX_WARNINGS) {
      warnings.add(line.replaceFirst("^\\S+ \\S+ (WARN|ERROR) ", ""));
    }
  }

  /** Waits until it answers clients. */
  String opcUaUrl() {
    String url = opcUaUrl.completeOnTimeout("", START_SECONDS, TimeUnit.SECONDS).join();
    if (url.isEmpty()) {
      throw failure("did not start");
    }
    return url;
  }

  RunFailure failure(String what) {
    return new RunFailure(
        "the server under test "
            + what
            + (warnings.isEmpty() ? "" : ":\n")
            + String.join("\n", warnings),
        null);
  }

  /** Whatever it said beyond the routine. */
  List<String> warnings() {
    return List.copyOf(warnings);
  }

  Duration cpuTime() {
    return process.info().totalCpuDuration().orElseThrow(() -> failure("ended early"));
  }

  /** The most memory that it has held. Null where the system does not say. */
  @Nullable Double peakResidentMegabytes() {
    try (Stream<String> status = Files.lines(Path.of("/proc/" + process.pid() + "/status"))) {
      return status
          .filter(line -> line.startsWith("VmHWM:"))
          .map(line -> Long.parseLong(line.replaceAll("\\D", "")) * 1024 / 1e6)
          .findFirst()
          .orElse(null);
    } catch (IOException e) {
      return null;
    }
  }

  @Override
  public void close() {
    process.destroy();
    if (process
        .onExit()
        .completeOnTimeout(process, STOP_SECONDS, TimeUnit.SECONDS)
        .join()
        .isAlive()) {
      process.destroyForcibly().onExit().join();
    }
  }
}
