package rondo.server.cli;

import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import rondo.server.testing.SharedServer;

class DeployTest {
  private static final String METRIC = "\\b(rondo|jvm|process)_[a-z_]+";

  private static Set<String> found(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(MatchResult::group).collect(toSet());
  }

  private static Set<String> metricsIn(String file) throws Exception {
    return found(METRIC, Files.readString(Path.of("..", file)));
  }

  @Test
  void theRulesTheDashboardAndTheManualNameOnlyMetricsThatAServerExports() throws Exception {
    String scrape = SharedServer.get().http("metrics", "");
    Set<String> series = found("(?m)^" + METRIC, scrape);
    assertThat(metricsIn("deploy/prometheus/alerts.yaml")).isNotEmpty().isSubsetOf(series);
    assertThat(metricsIn("deploy/grafana/dashboard.json")).isNotEmpty().isSubsetOf(series);
    assertThat(metricsIn("docs/operate/monitoring.md"))
        .containsExactlyInAnyOrderElementsOf(
            found("(?m)(?<=^# TYPE )rondo_[a-z_]+(?<!_max)(?= )", scrape));
  }

  @Test
  void everyAlertIsTestedAndInTheManual() throws Exception {
    String alert = "\\bRondo[A-Z]\\w+";
    Set<String> alerts =
        found(alert, Files.readString(Path.of("../deploy/prometheus/alerts.yaml")));
    assertThat(found(alert, Files.readString(Path.of("../deploy/prometheus/alerts-test.yaml"))))
        .isNotEmpty()
        .isEqualTo(alerts);
    assertThat(found(alert, Files.readString(Path.of("../docs/operate/monitoring.md"))))
        .isEqualTo(alerts);
  }

  @Test
  void theDashboardIsJsonWhosePanelsEachHaveTheirOwnId() throws Exception {
    var panels =
        new ObjectMapper()
            .readTree(Path.of("../deploy/grafana/dashboard.json").toFile())
            .get("panels");
    assertThat(panels).extracting(panel -> panel.get("id")).isNotEmpty().doesNotHaveDuplicates();
  }
}
