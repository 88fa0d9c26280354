package rondo.model;

import java.util.Optional;
import rondo.config.InvalidKey;
import rondo.config.Node;

/** A process that a file of channels describes. */
record TransferProcess(String name, TransferModel model) implements ProcessType {
  @Override
  public Plant plant(Node parameters, long seed) {
    return new TransferPlant(model, parameters, seed);
  }

  @Override
  public <M> Optional<M> model(Class<M> kind, Node parameters) {
    InvalidKey.require(
        parameters.asMap().isEmpty(),
        "",
        "a model of channels has none; edit "
            + name
            + ", or set them in plant.yaml for the simulator");
    return Optional.of(model).filter(kind::isInstance).map(kind::cast);
  }
}
