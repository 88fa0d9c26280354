package rondo.model;

import java.nio.file.Path;
import java.util.Optional;
import java.util.ServiceLoader;

/** A kind of model file. Each is found by {@link ServiceLoader}. */
public interface ModelFormat {
  /** The process that a file describes; empty if the file is of another kind. */
  Optional<ProcessType> open(String name, Path file);
}
