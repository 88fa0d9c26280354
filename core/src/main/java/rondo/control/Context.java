package rondo.control;

import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import rondo.config.Faults;
import rondo.config.InvalidKey;
import rondo.config.Node;
import rondo.math.Numbers;
import rondo.math.Range;
import rondo.model.ContinuousModel;
import rondo.model.ProcessType;
import rondo.model.Processes;
import rondo.model.SampledModel;

/**
 * What an algorithm may know of its loop while it is built.
 *
 * @param directory the configuration's folder
 * @param ranges the range of the tag that a port of this name would be bound to
 * @param warnings takes what is allowed but unwise
 */
public record Context(
    double periodSeconds,
    Path directory,
    Function<String, Range> ranges,
    Consumer<String> warnings) {
  /** A context for use as a library: no ranges, and warnings are dropped. */
  public static Context of(double periodSeconds) {
    return new Context(periodSeconds, Path.of(""), port -> Range.ANY, warning -> {});
  }

  /** The controller's own copy of the process named by its {@code model} key. */
  public <M> M model(Class<M> kind, String model, Node parameters) {
    ProcessType process = Processes.find(model, directory);
    return Faults.placed(
            parameters,
            () -> process.model(kind, parameters).or(() -> sampled(process, kind, parameters)))
        .orElseThrow(
            () ->
                new InvalidKey(
                    "model", "this type of controller cannot use the model '" + model + "'"));
  }

  /** A model in continuous time also serves as one that is sampled at the loop's period. */
  private <M> Optional<M> sampled(ProcessType process, Class<M> kind, Node parameters) {
    return kind == SampledModel.class
        ? process
            .model(ContinuousModel.class, parameters)
            .map(model -> kind.cast(model.sampled(periodSeconds)))
        : Optional.empty();
  }

  public void warn(String warning) {
    warnings.accept(warning);
  }

  /** Refuses a model that was made for another sample time than the loop's. */
  public void requirePeriod(double sampleSeconds) {
    InvalidKey.require(
        Math.abs(sampleSeconds - periodSeconds) <= 1e-6 * periodSeconds,
        "model",
        "the model steps by %ss but the loop's period is %ss; make them equal"
            .formatted(Numbers.exact(sampleSeconds), Numbers.exact(periodSeconds)));
  }
}
