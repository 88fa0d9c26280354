package rondo.server.api.http;

import java.util.List;
import java.util.Map;
import rondo.model.Signal;

/** The simulator behind a demo, as far as the page may steer it. Any thread may call it. */
public interface Simulated {
  double speed();

  boolean isPaused();

  /** In times real time. */
  void pace(double speed, boolean paused);

  /** Parameters that can change during the run, with their present values. */
  Map<String, String> parameters();

  /** The names of its signals of one kind. */
  List<String> signals(Signal.Role role);

  /** Plays the plant's part of a scenario's event, or throws {@link ConfigException}. */
  void disturb(String eventYaml);
}
