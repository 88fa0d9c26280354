package rondo.server.api.http;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import rondo.config.ConfigException;
import rondo.model.Signal;
import rondo.server.runtime.command.Action;
import rondo.server.runtime.command.Outcome;
import rondo.server.runtime.command.Role;
import rondo.server.services.scada.ScadaServices;

/** {@code /api/demo}, which only a demo has. Steering the simulator is a command like any other. */
final class DemoApi {
  private static final int MAX_SPEED = 1_000_000;

  private final ScadaServices scada;
  private final Simulated simulated;

  DemoApi(ScadaServices scada, Simulated simulated) {
    this.scada = scada;
    this.simulated = simulated;
  }

  void addTo(Routes routes, Api api) {
    routes.get("/api/demo", Role.VIEWER, request -> describe());
    api.command(routes, "demo/pace", request -> perform(request, "pace", this::pace));
    api.command(routes, "demo/disturb", request -> perform(request, "disturb", this::disturb));
  }

  private CompletableFuture<Outcome> perform(
      Request request, String name, Function<Request, Outcome> change) {
    var action =
        new Action(
            name,
            "simulator",
            request.body().toString(),
            Role.OPERATOR,
            () -> "",
            () -> change.apply(request));
    return scada.commands().perform(request.caller(), action);
  }

  /** What is left out stays as it is. */
  private Outcome pace(Request request) {
    request.allow("speed", "paused");
    double speed = request.body().has("speed") ? request.number("speed") : simulated.speed();
    boolean paused = request.body().has("paused") ? request.flag("paused") : simulated.isPaused();
    if (!(speed > 0 && speed <= MAX_SPEED)) {
      return new Outcome(
          Outcome.Verdict.BAD_VALUE, "the speed must be above 0 and at most " + MAX_SPEED);
    }
    simulated.pace(speed, paused);
    return Outcome.ACCEPTED;
  }

  private Outcome disturb(Request request) {
    try {
      simulated.disturb(request.body().toString());
      return Outcome.ACCEPTED;
    } catch (ConfigException e) {
      return new Outcome(Outcome.Verdict.BAD_VALUE, e.faults().get(0).message());
    }
  }

  private Reply describe() {
    ObjectNode json =
        Json.object().put("speed", simulated.speed()).put("paused", simulated.isPaused());
    ObjectNode parameters = json.putObject("parameters");
    simulated.parameters().forEach(parameters::put);
    ArrayNode sensors = json.putArray("sensors");
    simulated.signals(Signal.Role.MEASURED).forEach(sensors::add);
    ArrayNode actuators = json.putArray("actuators");
    simulated.signals(Signal.Role.MANIPULATED).forEach(actuators::add);
    return Reply.json(200, json);
  }
}
