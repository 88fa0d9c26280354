package rondo.server.tools.bench;

import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.eclipse.milo.opcua.stack.core.UaException;
import rondo.config.Durations;
import rondo.control.Algorithm;
import rondo.server.platform.time.Clock;
import rondo.server.services.store.DataFolder;

/** One server under a {@link Load}, between a device and a subscriber, all on loopback. */
public final class Measurement implements AutoCloseable {
  private final Load load;
  private final Clock clock;
  private final DataFolder folder;
  private final long startNs;
  final EchoDevice device;
  final ServerProcess server;

  /** Starts the server, in a JVM like this one. {@code main} is the class of {@code rondo}. */
  public Measurement(Load load, Class<?> main, Clock clock) throws IOException {
    this.load = load;
    this.clock = clock;
    device = new EchoDevice(load.loops(), clock);
    folder = DataFolder.temporary();
    try {
      Files.writeString(folder.path().resolve("server.yaml"), load.serverYaml(device.port()));
      Path services = Files.createDirectories(folder.path().resolve("META-INF/services"));
      Files.writeString(services.resolve(Algorithm.class.getName()), Busy.class.getName());
      startNs = clock.nowNs();
      server = new ServerProcess(command(main, folder.path()), folder.path());
    } catch (IOException e) {
      device.close();
      folder.close();
      throw e;
    }
  }

  private static List<String> command(Class<?> main, Path plugins) {
    var command = new ArrayList<String>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    String classPath = System.getProperty("java.class.path") + File.pathSeparator + plugins;
    command.addAll(List.of("-cp", classPath, main.getName()));
    return command;
  }

  /** Lets the server settle, since it compiles its code as it runs, and then measures it. */
  public Figures take(Duration settling, Duration duration, Consumer<String> progress) {
    try (var subscriber = new Subscriber(server.opcUaUrl(), load)) {
      subscriber.subscribe();
      progress.accept("Settling for " + Durations.format(settling) + "...");
      pause(settling);
      progress.accept("Measuring for " + Durations.format(duration) + "...");
      return measure(subscriber, duration);
    } catch (UaException e) {
      throw server.failure("failed its OPC UA client (" + e.getMessage() + ")");
    }
  }

  private Figures measure(Subscriber subscriber, Duration duration) throws UaException {
    long overruns = subscriber.total("Timing.Overruns");
    long runs = subscriber.total("Timing.Runs");
    subscriber.latenessUs.reset();
    subscriber.notifications.reset();
    device.latencyUs.reset();
    Duration cpu = server.cpuTime();
    long fromNs = clock.nowNs();
    device.takeLongestGapNs(fromNs);

    pause(duration);

    double seconds = (clock.nowNs() - fromNs) / 1e9;
    double cpuSeconds = Durations.seconds(server.cpuTime().minus(cpu));
    long notifications = subscriber.notifications.sum();
    long gapNs = device.takeLongestGapNs(fromNs);
    if (!device.firstWriteNs.isDone()) {
      throw server.failure("wrote no output");
    }
    return new Figures(
        Figures.VERSION,
        load.loops(),
        load.period().toNanos() / 1e6,
        load.scan().toNanos() / 1e6,
        load.computation().toNanos() / 1e6,
        load.priority(),
        load.cpus(),
        seconds,
        Figures.Spread.of(subscriber.latenessUs.getIntervalHistogram()),
        Figures.Spread.of(device.latencyUs.getIntervalHistogram()),
        gapNs / 1e6,
        subscriber.total("Timing.Runs") - runs,
        subscriber.total("Timing.Overruns") - overruns,
        overruns,
        notifications,
        cpuSeconds / seconds,
        server.peakResidentMegabytes(),
        (device.firstWriteNs.join() - startNs) / 1e9,
        machine(),
        server.warnings());
  }

  private void pause(Duration duration) {
    Process process = server.process;
    process.onExit().completeOnTimeout(process, duration.toNanos(), TimeUnit.NANOSECONDS).join();
    if (!process.isAlive()) {
      throw server.failure("ended early");
    }
  }

  private static String machine() {
    return "%s CPUs, %s %s, Java %s"
        .formatted(
            Runtime.getRuntime().availableProcessors(),
            System.getProperty("os.name"),
            System.getProperty("os.version"),
            System.getProperty("java.version"));
  }

  @Override
  public void close() throws IOException {
    server.close();
    device.close();
    folder.close();
  }
}
