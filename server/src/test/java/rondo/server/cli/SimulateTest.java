package rondo.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rondo.server.testing.Rondo;

class SimulateTest {
  @TempDir Path folder;
  private final StringWriter output = new StringWriter();

  private int rondo(String... arguments) {
    return Main.commandLine()
        .setOut(new PrintWriter(output))
        .setErr(new PrintWriter(output))
        .execute(arguments);
  }

  private int simulate(String out, String scenario, String... overrides) {
    var arguments =
        new ArrayList<>(
            List.of(
                "simulate",
                Rondo.RFR,
                "--scenario",
                scenario,
                "--out",
                folder.resolve(out).toString()));
    Arrays.stream(overrides).forEach(override -> arguments.add("--set=" + override));
    return rondo(arguments.toArray(String[]::new));
  }

  @Test
  @Tag("long")
  void thePapersControllerHoldsTheTemperatureLimitAtRichFeed() throws IOException {
    assertThat(simulate("run", "high-inlet")).as(output.toString()).isZero();
    JsonNode summary = new ObjectMapper().readTree(folder.resolve("run/summary.json").toFile());
    assertThat(summary.at("/loops/rfr/step_ms/count").asInt()).isEqualTo(1081);
    assertThat(summary.at("/verdicts")).hasSize(5);
    List<String> trend = Files.readAllLines(folder.resolve("run/trend.csv"));
    assertThat(trend)
        .hasSize(1082)
        .first()
        .asString()
        .startsWith("time_s,HalfCycleCount,")
        .contains(",HeaterPower,", ",HotSpotTemp");
    assertThat(ProcessHandle.current().children()).isEmpty();
  }

  @Test
  void oneSeedGivesOneTrendAndAFailedExpectationStatusOne() throws Exception {
    assertThat(simulate("a", "low-inlet", "scenario.duration=5min")).isEqualTo(1);
    simulate("b", "low-inlet", "scenario.duration=5min");
    simulate("c", "low-inlet", "scenario.duration=5min", "scenario.seed=2");
    assertThat(Files.readString(folder.resolve("a/trend.csv")))
        .isEqualTo(Files.readString(folder.resolve("b/trend.csv")))
        .isNotEqualTo(Files.readString(folder.resolve("c/trend.csv")));
    var junit =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(folder.resolve("a/junit.xml").toFile());
    assertThat(junit.getElementsByTagName("failure").getLength()).isEqualTo(2);
  }

  @Test
  void anInjectedStallShedsTheLoopAndThatFailsARunThatDidNotExpectIt() {
    String events =
        "scenario.events=[{at: 30s, stall: {rfr: 45s}}, {at: 90s, write: {HeaterPower: 1}}]";
    assertThat(
            simulate(
                "run",
                "low-inlet",
                "scenario.duration=2min",
                events,
                "scenario.expect=[{last: DilutionRate, near: 0.85, tolerance: 0}]"))
        .isEqualTo(1);
    assertThat(output.toString())
        .contains(
            "ok   last of DilutionRate",
            "FAIL loop rfr keeps control",
            "still busy",
            "refused: loop rfr is in Shed");
  }

  @Test
  void aReportHoldsTheFiguresAndKeepsUsersTextAsText() throws IOException {
    simulate(
        "run",
        "low-inlet",
        "scenario.duration=20s",
        "scenario.description=</p><script>x</script>",
        "server.tags.DilutionRate.unit=</script>");
    assertThat(Files.readString(folder.resolve("run/report.html")))
        .contains(
            "FAILED",
            "no sample lies in the window",
            "Actuator travel",
            "type: linearised-imc",
            "&lt;/p&gt;&lt;script&gt;x",
            "\"unit\":\"\\u003c/script>")
        .doesNotContain("<script>x");
  }

  @Test
  void aScenarioMayExpectARefusal() {
    assertThat(
            simulate(
                "a",
                "low-inlet",
                "scenario.refused=at least 2",
                "plant.parameters.cells_per_monolith=1"))
        .isZero();
    assertThat(simulate("b", "low-inlet", "scenario.refused=at least 2")).isEqualTo(1);
  }

  @Test
  void checkReportsFaultsOfServerAndPlantTogether() {
    assertThat(rondo("check", Rondo.RFR)).isZero();
    assertThat(
            rondo(
                "check",
                Rondo.RFR,
                "--set",
                "server.loops.rfr.perod=1s",
                "--set",
                "plant.parameters.inlet_men=1"))
        .isEqualTo(2);
    assertThat(output.toString())
        .contains("did you mean 'period'", "did you mean 'inlet_mean'")
        .doesNotContain("\tat ");
  }

  @Test
  void checkReportsEveryBadEventAndExpectationOfAScenario() {
    String scenario =
        "scenario={events: [{at: 1s, plant: {inlet_men: 1}}, {at: 2s, sensor: {OutletTmp: stuck}}, {at: 3s, mode: {rfx: auto}}], expect: [{max: HotSpotTmp, below: 1}]}";
    assertThat(rondo("check", Rondo.RFR, "--set", scenario)).isEqualTo(2);
    assertThat(output.toString())
        .contains("'inlet_mean'?", "'OutletTemp'?", "'rfr'?", "'HotSpotTemp'?");
  }
}
