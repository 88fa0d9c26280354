package rondo.server.app;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.config.Node;
import rondo.server.api.http.Simulated;
import rondo.server.api.http.WebEndpoint;
import rondo.server.api.opcua.OpcUaEndpoint;
import rondo.server.platform.pki.ServerIdentity;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.command.Anonymous;
import rondo.server.runtime.command.Caller;
import rondo.server.runtime.command.Commands;
import rondo.server.runtime.command.Role;
import rondo.server.runtime.device.Device;
import rondo.server.runtime.plc.Part;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.task.Scheduler;
import rondo.server.services.retention.Retention;
import rondo.server.services.scada.ScadaServices;
import rondo.server.services.store.DataFolder;

/**
 * A PLC with all that runs beside it, and the one place that knows their order. They start as the
 * methods below read, and follow a reload in that order. At the end control stops first, so that
 * the outputs are safe and that is recorded, and then the rest in reverse.
 */
public final class Server implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Server.class);

  /** Whoever may signal the process could also stop it. */
  private static final Caller HANG_UP = new Caller("system", Role.ENGINEER, "SIGHUP");

  private final Plc plc;
  private final Clock realTime;
  private final Lifetime lifetime;
  private final List<Part> parts = new CopyOnWriteArrayList<>();

  /** Held through a reload or a start of control. A stop never waits for it. */
  private final Object changing = new Object();

  private volatile Commands commands;
  private @Nullable Part control;
  private boolean ending;

  /** It only logs, until it is told to do more. {@code plant} is closed last of all. */
  public Server(Plc plc, AutoCloseable plant, Lifetime.OnSignal onSignal, Clock realTime) {
    this.plc = plc;
    this.realTime = realTime;
    commands = new Commands(plc.writeTable(), plc.clock());
    lifetime = new Lifetime(onSignal, this::end);
    lifetime.own(plant);
    add(new StatusLog(plc, realTime));
  }

  /**
   * Starts all of {@code rondo serve}. Gives the URLs, once they answer.
   *
   * @param directory the configuration's folder
   * @param file reads {@code server.yaml} for a reload
   */
  public List<String> serve(Path directory, Path dataFolder, Supplier<Node> file) {
    var endpoints = new Endpoints(plc.config());
    DataFolder data = lifetime.own(DataFolder.open(dataFolder));
    Retention retention = add(new Retention(plc, data, realTime));
    var reloader = new Reloader(plc, () -> reload(file.get()));
    HangUp.handle(
        () -> {
          var unused = commands.write(HANG_UP, Map.of(reloader.command, 1.0));
        });
    add(new Lifeguard(this::isAlive, lifetime::abort, realTime));
    open(endpoints, directory, data, retention, this::startControl, null);
    reloader.open();
    lifetime.own(new Systemd(System.getenv(), this::isAlive, realTime));
    return endpoints.urls();
  }

  /** Starts all of {@code rondo demo}, in which {@code pacer} runs the loops. Gives the URLs. */
  public List<String> demo(Path directory, Simulated plant, Supplier<Part> pacer) {
    var endpoints = new Endpoints(plc.config());
    DataFolder data = lifetime.own(DataFolder.temporary());
    open(endpoints, directory, data, Commands.Retainer.NONE, () -> startControl(pacer), plant);
    return endpoints.urls();
  }

  /** Whatever could refuse to start does so before any loop runs. */
  private void open(
      Endpoints endpoints,
      Path directory,
      DataFolder data,
      Commands.Retainer retainer,
      Runnable startControl,
      @Nullable Simulated plant) {
    ServerIdentity own = endpoints.identity(data.path(), realTime);
    ServerIdentity tls = endpoints.tlsIdentity(directory, own);
    ScadaServices scada = add(new ScadaServices(plc, retainer, data.path(), realTime));
    commands = scada.commands();
    if (!scada.hasUsers() && plc.config().anonymousAt(plc.config().opcua()) == Anonymous.NONE) {
      String rondo = System.getProperty("rondo.command", "rondo");
      LOG.warn("Nobody can log in yet: {} user add NAME engineer --data {}", rondo, data.path());
    }
    // The OPC UA server takes seconds of CPU to start, which the first moves must not wait for.
    startControl.run();
    add(new WebEndpoint(scada, this::isAlive, endpoints.web, tls, plant, realTime));
    add(new OpcUaEndpoint(scada, endpoints.opcUa, own, data.path(), realTime));
  }

  private <T extends Part> T add(T part) {
    parts.add(lifetime.own(part));
    return part;
  }

  public Commands commands() {
    return commands;
  }

  /** Runs the loops on the wall clock. After a stop they go on as after a restart. */
  void startControl() {
    if (startControl(() -> new Scheduler(plc)) instanceof Scheduler scheduler) {
      scheduler.awaitFirstReleases(Duration.ofSeconds(3));
    }
  }

  /** Starts what runs the loops, unless that runs already or the server is ending. */
  public @Nullable Part startControl(Supplier<Part> runner) {
    synchronized (changing) {
      if (plc.isStopped()) {
        plc.restart(this::follow);
      }
      synchronized (this) {
        if (control == null && !ending) {
          control = runner.get();
          parts.add(control);
        }
        return control;
      }
    }
  }

  /**
   * Leaves the outputs as {@code on_shed} says, and hangs up on the devices. The ports stay open,
   * and refuse each write with this reason. Gives the fail-safe values that did not arrive.
   */
  public synchronized List<Tag> stopControl(String why) {
    Part running = control;
    if (running == null) {
      return List.of();
    }
    List<Tag> unconfirmed = plc.stop(why);
    control = null;
    parts.remove(running);
    running.close();
    return unconfirmed;
  }

  private String reload(Node root) {
    synchronized (changing) {
      return plc.reload(root, this::follow);
    }
  }

  private void follow() {
    for (Part part : parts) {
      try {
        part.follow();
      } catch (RuntimeException e) {
        LOG.error("a part of the server could not follow the reload", e);
      }
    }
  }

  /** A silent device or a shed loop leaves it true. */
  private boolean isAlive() {
    return parts.stream().allMatch(Part::isAlive);
  }

  /** Completes once all has stopped. */
  public CompletableFuture<Boolean> ended() {
    return lifetime.ended();
  }

  private synchronized boolean end() {
    ending = true;
    List<Tag> unconfirmed = stopControl("the server is stopping");
    plc.devices().forEach(Device::close); // for a run in which control never started
    if (!unconfirmed.isEmpty()) {
      LOG.error("the device did not confirm the fail-safe value of {}", unconfirmed);
    }
    return unconfirmed.isEmpty();
  }

  @Override
  public void close() {
    lifetime.close();
  }
}
