package rondo.config;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/** Collects faults, so that a user sees all of them at once. */
public final class Faults {
  private final Set<Fault> found = new LinkedHashSet<>();

  /**
   * True even after a refusal with no fault of its own, which only follows from one reported
   * elsewhere.
   */
  private boolean refused;

  public void add(Origin origin, String message) {
    found.add(new Fault(origin, message));
    refused = true;
  }

  /** Builds something from {@code node}. If that is refused, keeps the faults and gives nothing. */
  public <T> Optional<T> attempt(Node node, Supplier<T> builder) {
    var built = new ArrayList<T>();
    check(node, () -> built.add(builder.get()));
    return built.stream().findFirst();
  }

  /** Runs a check of {@code node}, and keeps what it finds. */
  public void check(Node node, Runnable check) {
    try {
      check.run();
    } catch (ConfigException e) {
      refused = true;
      found.addAll(e.faults());
    } catch (InvalidKey e) {
      refused = true;
      found.add(e.in(node));
    }
  }

  /** Runs a check of each entry of a mapping. */
  public void checkEach(Node mapping, BiConsumer<String, Node> check) {
    mapping.asMap().forEach((name, node) -> check(node, () -> check.accept(name, node)));
  }

  /** Builds something from {@code node}, placing any {@link InvalidKey} in it. */
  public static <T> T placed(Node node, Supplier<T> builder) {
    try {
      return builder.get();
    } catch (InvalidKey e) {
      throw new ConfigException(List.of(e.in(node)));
    }
  }

  public void throwIfAny() {
    if (refused) {
      throw new ConfigException(found);
    }
  }
}
