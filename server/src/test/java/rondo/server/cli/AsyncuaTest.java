package rondo.server.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import rondo.server.testing.NodeScript;
import rondo.server.testing.Rondo;

/** The OPC UA server as a second client meets it. Each script writes its own server.yaml. */
@Tag("long")
class AsyncuaTest {
  @TempDir Path folder;

  private void drive(String script, String... tasks) throws Exception {
    NodeScript.assumeAsyncua();
    NodeScript.runAsyncua(script, folder.toString(), "configure");
    for (String task : tasks) {
      try (var server = new Rondo("serve", folder.toString())) {
        try {
          NodeScript.runAsyncua(script, folder.toString(), task, server.await("(opc.tcp://\\S+)"));
        } catch (AssertionError e) {
          throw new AssertionError(e.getMessage() + "\n" + server.output(), e);
        }
        assertThat(server.output()).doesNotContain("ERROR", "Exception");
      }
    }
  }

  @Test
  void valuesWritesAndHistoryFollowTheStandard() throws Exception {
    drive("ua_values.py", "first", "restarted");
  }

  @Test
  void eventsFollowTheStandard() throws Exception {
    drive("ua_events.py", "first");
  }

  @Test
  void noResponseIsLostForItsSize() throws Exception {
    drive("ua_sizes.py", "first");
  }
}
