package rondo.server.study;

import java.util.List;
import rondo.server.plc.Plc;

/** A server and its plant, ready for a scenario to be played on them. */
abstract class Run implements AutoCloseable {
  public abstract Plc plc();

  /** The simulator-only signals, in the order in which they are recorded. */
  abstract List<String> truthNames();

  /** Plays the scenario from its start. Throws {@link RunFailure} if it cannot go on. */
  abstract void play(Recorder recorder, long endNs);

  /** Ends control. Gives a failed verdict for each thing that did not go as the scenario said. */
  abstract List<Verdict> finish();

  @Override
  public abstract void close();
}
