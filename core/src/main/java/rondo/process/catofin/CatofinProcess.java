package rondo.process.catofin;

import java.util.List;
import rondo.config.Node;
import rondo.config.Records;
import rondo.model.BuiltInProcess;

/** Model {@code catofin}. */
public final class CatofinProcess extends BuiltInProcess<CatofinParameters> {
  public CatofinProcess() {
    super("catofin", CatofinParameters.class, CatofinPlant::new);
  }

  @Override
  protected List<?> models(Node parameters) {
    return List.of(new CatofinModel(Records.read(parameters, CatofinParameters.class)));
  }
}
