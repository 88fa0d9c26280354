package rondo.process.bioreactor;

import java.util.List;
import rondo.config.Node;
import rondo.config.Records;
import rondo.model.BuiltInProcess;

/** Model {@code bioreactor}. */
public final class BioreactorProcess extends BuiltInProcess<BioreactorParameters> {
  public BioreactorProcess() {
    super("bioreactor", BioreactorParameters.class, BioreactorPlant::new);
  }

  @Override
  protected List<?> models(Node parameters) {
    return List.of(Records.read(parameters, BioreactorModel.class));
  }
}
