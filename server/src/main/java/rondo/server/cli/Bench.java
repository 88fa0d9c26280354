package rondo.server.cli;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import rondo.config.Durations;
import rondo.server.app.Lifetime;
import rondo.server.platform.time.SystemClock;
import rondo.server.tools.bench.Figures;
import rondo.server.tools.bench.Load;
import rondo.server.tools.bench.Measurement;

/** The command {@code rondo bench}. */
@Command(
    name = "bench",
    header = "Find out whether this machine holds your deadlines.",
    description = {
      "Starts a server with PID loops, a Modbus device for them to read and write, and an OPC UA client that subscribes to each loop, all on loopback. Lateness runs from a loop's release to the start of its step. Latency runs from an input leaving the device to its output arriving there.%n"
    },
    footer = {
      "%nExamples:",
      "  ./rondo bench --loops 200 --period 100ms",
      "  ./rondo bench --loops 1 --period 10ms --computation 2s --priority 50 --json"
    })
final class Bench extends Subcommand implements Callable<Integer> {
  private static final int MAX_LOOPS = 1999;
  private static final int MAX_SAMPLES_A_SECOND = 200_000;

  @Option(names = "--loops", paramLabel = "N", description = "How many PID loops (10).")
  private int loops = 10;

  @Option(
      names = "--period",
      paramLabel = "TIME",
      description = "Their period and deadline (100ms).")
  private String period = "100ms";

  @Option(names = "--scan", paramLabel = "TIME", description = "The device's scan (the period).")
  private @Nullable String scan;

  @Option(names = "--duration", paramLabel = "TIME", description = "How long to measure (10s).")
  private String duration = "10s";

  @Option(
      names = "--settle",
      paramLabel = "TIME",
      description = "How long to run before that (10s).")
  private String settle = "10s";

  @Option(
      names = "--computation",
      paramLabel = "TIME",
      description = "Add a loop that computes for this long in each step, with hardly a pause.")
  private @Nullable String computation;

  @Option(
      names = "--priority",
      paramLabel = "N",
      description = "Give the PID loops this real-time priority, from 1 to 98.")
  private @Nullable Integer priority;

  @Option(
      names = "--cpus",
      paramLabel = "N",
      split = ",",
      description = "Pin the PID loops to these CPUs, counted from 0.")
  private List<Integer> cpus = new ArrayList<>();

  @Option(names = "--json", description = "Print JSON in place of the table.")
  private boolean json;

  @Override
  public Integer call() throws IOException {
    Load load = load();
    Duration settling = time("--settle", settle, "0s", "1h");
    Duration measuring = time("--duration", duration, "1s", "12h");
    require(
        measuring.compareTo(load.period().multipliedBy(3)) >= 0,
        "--duration must be at least three periods");
    err()
        .printf(
            "Starting a server with %s PID loop%s at %s...%n",
            loops, loops == 1 ? "" : "s", Durations.format(load.period()));
    try (var lifetime = new Lifetime(Lifetime.OnSignal.DONE, () -> true)) {
      Figures figures =
          lifetime
              .own(new Measurement(load, Tethered.class, new SystemClock()))
              .take(settling, measuring, err()::println);
      figures.warnings().forEach(warning -> err().println("The server warns: " + warning));
      out().println(json ? figures.json() : figures.table());
    }
    return 0;
  }

  private Load load() {
    require(loops >= 1 && loops <= MAX_LOOPS, "--loops must be from 1 to " + MAX_LOOPS);
    require(
        priority == null || (priority >= 1 && priority <= 98), "--priority must be from 1 to 98");
    require(cpus.stream().allMatch(cpu -> cpu >= 0 && cpu < 1024), "--cpus must be from 0 to 1023");
    Duration every = time("--period", period, "1ms", "10s");
    require(
        loops <= MAX_SAMPLES_A_SECOND * Durations.seconds(every),
        "that is over the limit of %s samples a second; lower --loops or raise --period"
            .formatted(MAX_SAMPLES_A_SECOND));
    return new Load(
        loops,
        every,
        time("--scan", Objects.requireNonNullElse(scan, period), "1ms", "10s"),
        computation == null ? Duration.ZERO : time("--computation", computation, "1ms", "60s"),
        priority,
        cpus);
  }

  private Duration time(String option, String text, String least, String most) {
    try {
      Duration time = Durations.parse(text);
      require(
          time.compareTo(Durations.parse(least)) >= 0 && time.compareTo(Durations.parse(most)) <= 0,
          option + " must be from " + least + " to " + most);
      return time;
    } catch (IllegalArgumentException e) {
      throw usage(option + ": " + e.getMessage());
    }
  }
}
