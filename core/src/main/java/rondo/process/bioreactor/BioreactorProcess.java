package rondo.process.bioreactor;

import java.util.Optional;
import rondo.config.Node;
import rondo.config.Records;
import rondo.model.Plant;
import rondo.model.ProcessType;
import rondo.model.TrackingModel;

/** Model {@code bioreactor}. */
public final class BioreactorProcess implements ProcessType {
  @Override
  public String name() {
    return "bioreactor";
  }

  @Override
  public Plant plant(Node parameters, long seed) {
    return new BioreactorPlant(Records.read(parameters, BioreactorParameters.class), seed);
  }

  @Override
  public <M> Optional<M> model(Class<M> kind, Node parameters) {
    return kind == TrackingModel.class
        ? Optional.of(kind.cast(Records.read(parameters, BioreactorModel.class)))
        : Optional.empty();
  }
}
