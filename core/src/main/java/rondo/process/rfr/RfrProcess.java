package rondo.process.rfr;

import java.util.List;
import rondo.config.Node;
import rondo.config.Records;
import rondo.model.BuiltInProcess;

/** Model {@code rfr}. */
public final class RfrProcess extends BuiltInProcess<RfrParameters> {
  public RfrProcess() {
    super("rfr", RfrParameters.class, RfrPlant::new);
  }

  @Override
  protected List<?> models(Node parameters) {
    var reactor = new Reactor(Records.read(parameters, RfrParameters.class));
    return List.of(new RfrModel(reactor), new RfrObservedModel(reactor));
  }
}
