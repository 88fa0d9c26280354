package rondo.process.batch;

import rondo.model.BuiltInProcess;

/** Model {@code batch}. Learning needs no model of it, so it offers none. */
public final class BatchProcess extends BuiltInProcess<BatchParameters> {
  public BatchProcess() {
    super("batch", BatchParameters.class, BatchPlant::new);
  }
}
