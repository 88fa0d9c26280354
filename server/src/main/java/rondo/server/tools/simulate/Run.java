package rondo.server.tools.simulate;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import rondo.config.Example;
import rondo.config.Node;
import rondo.server.app.Lifetime;
import rondo.server.app.Server;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.device.Drivers;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.tag.Tag;

/** A server and its plant, ready for a scenario to be played on them. */
abstract class Run implements AutoCloseable {
  /** Null if the plant is the devices that {@code server.yaml} names. */
  final @Nullable Simulator simulator;

  /** The simulator-only signals, in the order in which they are recorded. */
  final List<String> truthNames;

  final Plc plc;
  final EventPlayer events;
  final Server server;

  /** Starts the simulator, if the pace has one, and points every device at it. */
  Run(Example example, Pace pace, Lifetime.OnSignal onSignal, Clock plantTime, Clock realTime) {
    Node file = example.server();
    simulator = pace == Pace.NO_PLANT ? null : new Simulator(example);
    try {
      truthNames = simulator == null ? List.of() : simulator.load(example);
      if (simulator != null) {
        file = Drivers.atSimulator(file, simulator, pace == Pace.LOCK_STEP);
      }
      plc = new Plc(file, example.directory(), plantTime, realTime);
      events = new EventPlayer(example.scenario(), plc);
    } catch (RuntimeException e) {
      closeSimulator();
      throw e;
    }
    server = new Server(plc, this::closeSimulator, onSignal, realTime);
  }

  /** Plays the scenario from its start. Throws {@link RunFailure} if it cannot go on. */
  abstract void play(Recorder recorder, long endNs);

  /** Ends control. Gives a failed verdict for each thing that did not go as the scenario said. */
  List<Verdict> finish() {
    List<Tag> missing = server.stopControl("the scenario has ended");
    var verdicts = new ArrayList<>(events.refusals());
    // A scenario may well end with the simulator's link cut.
    if (simulator == null && !missing.isEmpty()) {
      verdicts.add(
          Verdict.failed("the outputs are left safe", "the device did not confirm " + missing));
    }
    return verdicts;
  }

  private void closeSimulator() {
    if (simulator != null) {
      simulator.close();
    }
  }

  @Override
  public void close() {
    server.close();
  }
}
