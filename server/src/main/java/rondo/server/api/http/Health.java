package rondo.server.api.http;

import com.fasterxml.jackson.databind.node.ObjectNode;
import rondo.server.runtime.device.Device;
import rondo.server.runtime.loop.Loop;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.tag.Mode;

/**
 * {@code /health}: 200 while the scheduler runs, every device answers and every loop is in the mode
 * requested, else 503.
 */
final class Health {
  private Health() {}

  /** Without {@code detailed}, the reply gives the verdict alone. */
  static Reply of(Plc plc, boolean alive, boolean detailed) {
    ObjectNode json = Json.object().put("status", "");
    boolean healthy = true;
    ObjectNode loops = json.putObject("loops");
    for (Loop loop : plc.loops()) {
      Mode requested = Mode.of(loop.tags().mode.value());
      Mode actual = Mode.of(loop.tags().actualMode.value());
      healthy &= requested == actual;
      loops
          .putObject(loop.name())
          .put("mode", requested.toString())
          .put("actual_mode", actual.toString())
          .put("status", loop.tags().status.text());
    }
    ObjectNode devices = json.putObject("devices");
    for (Device device : plc.devices()) {
      boolean connected = device.connected().value() != 0;
      healthy &= connected;
      devices
          .putObject(device.name())
          .put("connected", connected)
          .put("status", device.status().text());
    }
    String verdict = !alive ? "stalled" : plc.isStopped() ? "stopped" : healthy ? "ok" : "degraded";
    json.put("status", verdict);
    return new Reply(
        verdict.equals("ok") ? 200 : 503,
        "application/json",
        (detailed ? json : json.retain("status")) + "\n");
  }
}
