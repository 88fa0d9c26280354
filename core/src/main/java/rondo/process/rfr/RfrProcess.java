package rondo.process.rfr;

import java.util.Optional;
import java.util.stream.Stream;
import rondo.config.Node;
import rondo.config.Records;
import rondo.model.Plant;
import rondo.model.ProcessType;

/** Model {@code rfr}. */
public final class RfrProcess implements ProcessType {
  @Override
  public String name() {
    return "rfr";
  }

  @Override
  public Plant plant(Node parameters, long seed) {
    return new RfrPlant(Records.read(parameters, RfrParameters.class), seed);
  }

  @Override
  public <M> Optional<M> model(Class<M> kind, Node parameters) {
    var reactor = new Reactor(Records.read(parameters, RfrParameters.class));
    return Stream.of(new RfrModel(reactor), new RfrObservedModel(reactor))
        .filter(kind::isInstance)
        .map(kind::cast)
        .findFirst();
  }
}
