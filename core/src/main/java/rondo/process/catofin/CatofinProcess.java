package rondo.process.catofin;

import java.util.Optional;
import rondo.config.Node;
import rondo.config.Records;
import rondo.model.Plant;
import rondo.model.ProcessType;

/** Model {@code catofin}. */
public final class CatofinProcess implements ProcessType {
  @Override
  public String name() {
    return "catofin";
  }

  @Override
  public Plant plant(Node parameters, long seed) {
    return new CatofinPlant(Records.read(parameters, CatofinParameters.class), seed);
  }

  @Override
  public <M> Optional<M> model(Class<M> kind, Node parameters) {
    var model = new CatofinModel(Records.read(parameters, CatofinParameters.class));
    return Optional.of(model).filter(kind::isInstance).map(kind::cast);
  }
}
