package rondo.process.batch;

import java.util.Optional;
import rondo.config.Node;
import rondo.config.Records;
import rondo.model.Plant;
import rondo.model.ProcessType;

/** Model {@code batch}. Learning needs no model of it, so it offers none. */
public final class BatchProcess implements ProcessType {
  @Override
  public String name() {
    return "batch";
  }

  @Override
  public Plant plant(Node parameters, long seed) {
    return new BatchPlant(Records.read(parameters, BatchParameters.class), seed);
  }

  @Override
  public <M> Optional<M> model(Class<M> kind, Node parameters) {
    return Optional.empty();
  }
}
