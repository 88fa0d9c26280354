package rondo.server.web;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.function.Supplier;
import rondo.config.ConfigException;
import rondo.math.Numbers;
import rondo.model.Signal;
import rondo.server.command.Action;
import rondo.server.command.Outcome;
import rondo.server.scada.Scada;
import rondo.server.security.Role;

/** {@code /api/demo}, which only a demo has. Steering the simulator is a command like any other. */
final class DemoApi {
  private static final double MAX_SPEED = 1e6;

  private final Scada scada;
  private final Simulated simulated;

  DemoApi(Scada scada, Simulated simulated) {
    this.scada = scada;
    this.simulated = simulated;
  }

  void addTo(Routes routes) {
    routes.get("/api/demo", Role.VIEWER, request -> describe());
    routes.post("/api/demo/pace", this::pace);
    routes.post(
        "/api/demo/event",
        request -> perform(request, "disturb", () -> simulated.disturb(request.body().toString())));
  }

  private Reply pace(Request request) {
    double speed = request.number("speed");
    if (!(speed > 0 && speed <= MAX_SPEED)) {
      throw new Refusal(
          422, "The speed must be above 0 and at most " + Numbers.exact(MAX_SPEED) + ".");
    }
    return perform(
        request, "pace", () -> simulated.pace(speed, request.body().path("paused").asBoolean()));
  }

  private Reply perform(Request request, String name, Runnable change) {
    Supplier<Outcome> attempt =
        () -> {
          try {
            change.run();
            return Outcome.ACCEPTED;
          } catch (ConfigException e) {
            return new Outcome(Outcome.Verdict.BAD_VALUE, e.faults().get(0).message());
          }
        };
    var action =
        new Action(name, "simulator", request.body().toString(), Role.OPERATOR, () -> "", attempt);
    return Api.reply(request.caller(), scada.plc().commands().perform(request.caller(), action));
  }

  private Reply describe() {
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("speed", simulated.speed())
            .put("paused", simulated.isPaused());
    ObjectNode parameters = json.putObject("parameters");
    simulated.parameters().forEach(parameters::put);
    ArrayNode sensors = json.putArray("sensors");
    simulated.signals(Signal.Role.MEASURED).forEach(sensors::add);
    ArrayNode actuators = json.putArray("actuators");
    simulated.signals(Signal.Role.MANIPULATED).forEach(actuators::add);
    return Reply.json(200, json);
  }
}
