package rondo.model.equations;

import java.nio.file.Path;
import java.util.Optional;
import rondo.model.ModelFormat;
import rondo.model.ProcessType;

/** A file of equations. It takes any file that is of no other kind, and says what that lacks. */
public final class EquationFormat implements ModelFormat {
  @Override
  public Optional<ProcessType> open(String name, Path file) {
    return Optional.of(new EquationProcess(name, file));
  }
}
