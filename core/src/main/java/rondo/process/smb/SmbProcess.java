package rondo.process.smb;

import java.util.List;
import rondo.config.Node;
import rondo.config.Records;
import rondo.model.BuiltInProcess;

/** Model {@code smb}. */
public final class SmbProcess extends BuiltInProcess<SmbParameters> {
  public SmbProcess() {
    super("smb", SmbParameters.class, SmbPlant::new);
  }

  @Override
  protected List<?> models(Node parameters) {
    return List.of(new SmbModel(Records.read(parameters, SmbParameters.class)));
  }
}
