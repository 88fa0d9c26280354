package rondo.model;

import java.util.Optional;
import rondo.config.Node;

/**
 * One kind of process, found by {@link ServiceLoader}. The simulator and each controller get their
 * own copy of it, from their own parameters.
 */
public interface ProcessType {
  /** What the {@code model} key calls it. */
  String name();

  /** The process as the simulator runs it. */
  Plant plant(Node parameters, long seed);

  /** The process as a controller's model, if it offers the interface {@code kind}. */
  <M> Optional<M> model(Class<M> kind, Node parameters);
}
