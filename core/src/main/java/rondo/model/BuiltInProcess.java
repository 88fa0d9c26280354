package rondo.model;

import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import rondo.config.Node;
import rondo.config.Records;

/** A process whose plant is made from one record of parameters and a seed. */
public abstract class BuiltInProcess<P extends Record> implements ProcessType {
  private final String name;
  private final Class<P> type;
  private final BiFunction<P, Long, Plant> plant;

  protected BuiltInProcess(String name, Class<P> type, BiFunction<P, Long, Plant> plant) {
    this.name = name;
    this.type = type;
    this.plant = plant;
  }

  /** All that it offers to a controller with these parameters. */
  protected List<?> models(Node parameters) {
    return List.of();
  }

  @Override
  public final String name() {
    return name;
  }

  @Override
  public final Plant plant(Node parameters, long seed) {
    return plant.apply(Records.read(parameters, type), seed);
  }

  @Override
  public final <M> Optional<M> model(Class<M> kind, Node parameters) {
    return models(parameters).stream().filter(kind::isInstance).map(kind::cast).findFirst();
  }
}
