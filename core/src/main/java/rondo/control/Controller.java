package rondo.control;

import java.util.Optional;
import java.util.function.ObjDoubleConsumer;
import java.util.function.ToDoubleFunction;

/**
 * A control algorithm at work on one loop. It knows no clock, thread or protocol. One thread at a
 * time calls it, except for {@link #objectTo}.
 *
 * <p>Each sample whose inputs are good brings one call of {@link #step} or {@link #track}. Other
 * samples bring none, which shows in {@link Scan#elapsedSeconds}.
 *
 * @param <S> its settings
 */
public interface Controller<S extends Record> {
  Declaration declaration();

  /** The settings with the defaults that only the model could give, so that those can be tuned. */
  default S complete(S given) {
    return given;
  }

  /** In Auto and Shadow: computes the outputs. Whether they were applied shows in the next scan. */
  void step(Scan scan);

  /** In Manual and Shed: follows the plant, so as to take over smoothly. Outputs are ignored. */
  void track(Scan scan);

  /**
   * Whether it plans each move from the output as applied, so that it takes over with no step. The
   * server fades any other controller in over its first samples in Auto.
   */
  default boolean isBumpless() {
    return false;
  }

  /** Forgets where the plant was, after Off or a failure. What was learned may be kept. */
  void restart();

  /** Takes new settings, between two samples. Only keys marked online differ. */
  void retune(S settings);

  /**
   * Why the controller cannot accept these setpoints, if it cannot. Called from any thread, even
   * during a step, so it must not touch the running state.
   */
  default Optional<String> objectTo(ToDoubleFunction<Port> setpoints) {
    return Optional.empty();
  }

  /**
   * A spare copy is stepped on steady, made-up inputs to warm up the code. This sets any input that
   * must move for a step to do its work, such as a count of cycles, as it would be at that sample.
   */
  default void rehearse(int sample, ObjDoubleConsumer<Port> inputs) {}

  /** What is worth keeping across a restart of the server. */
  default Optional<SavedState> save() {
    return Optional.empty();
  }

  /**
   * Goes on from a saved state, before the first sample.
   *
   * @throws IllegalArgumentException with the reason, and nothing changed, if the state does not
   *     fit
   */
  default void restore(SavedState state) {
    throw new IllegalArgumentException("this controller keeps no state");
  }
}
