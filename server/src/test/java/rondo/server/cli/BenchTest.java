package rondo.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import rondo.server.testing.Rondo;

class BenchTest {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  private int bench(String options) {
    return Main.commandLine()
        .setOut(new PrintWriter(out, true))
        .setErr(new PrintWriter(err, true))
        .execute(("bench " + options).split(" ", -1));
  }

  /** How fast the machine is plays no part. */
  @Test
  @Tag("long")
  void itMeasuresARealServerAndPassesOnItsWarning() throws Exception {
    assertThat(
            bench(
                "--loops 70 --period 250ms --settle 0s --duration 3s --computation 5ms --cpus 1023 --json"))
        .as("%s", err)
        .isZero();

    JsonNode figures = new ObjectMapper().readTree(out.toString());
    assertThat(figures.get("runs").asLong()).isGreaterThanOrEqualTo(70);
    assertThat(figures.get("held").isBoolean()).isTrue();
    assertThat(figures.get("cpu_cores").asDouble()).isPositive();
    for (String name : new String[] {"lateness_ms", "latency_ms"}) {
      JsonNode spread = figures.get(name);
      assertThat(spread.get("count").asLong()).isGreaterThanOrEqualTo(70);
      assertThat(spread.get("p99").asDouble())
          .isPositive()
          .isBetween(spread.get("median").asDouble(), spread.get("worst").asDouble());
    }
    assertThat(err.toString()).containsPattern("The server warns: .*cpus");
  }

  @Test
  @Tag("long")
  void aKilledBenchLeavesNoServerBehind() throws Exception {
    ProcessHandle server;
    try (var bench = new Rondo("bench")) {
      Rondo.eventually(() -> bench.handle().children().findAny().isPresent());
      server = bench.handle().children().findAny().orElseThrow();
      bench.await("Settling");
    }
    Rondo.eventually(() -> !server.isAlive());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--loops 0 | --loops must be from 1",
        "--period 100 | as in 100s",
        "--period 1min | --period must be from 1ms to 10s",
        "--period 5s | at least three periods",
        "--loops 1000 --period 1ms | over the limit of 200000 samples a second",
        "--priority 99 | from 1 to 98",
        "--cpus -1 | from 0 to 1023"
      })
  void aBadOptionIsRefusedByName(String options, String mend) {
    assertThat(bench(options)).isEqualTo(2);
    assertThat(err.toString()).contains(mend);
  }
}
