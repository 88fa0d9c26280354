package rondo.process.smb;

import java.util.Optional;
import rondo.config.Node;
import rondo.config.Records;
import rondo.model.Plant;
import rondo.model.ProcessType;

/** Model {@code smb}. */
public final class SmbProcess implements ProcessType {
  @Override
  public String name() {
    return "smb";
  }

  @Override
  public Plant plant(Node parameters, long seed) {
    return new SmbPlant(Records.read(parameters, SmbParameters.class), seed);
  }

  @Override
  public <M> Optional<M> model(Class<M> kind, Node parameters) {
    var model = new SmbModel(Records.read(parameters, SmbParameters.class));
    return Optional.of(model).filter(kind::isInstance).map(kind::cast);
  }
}
