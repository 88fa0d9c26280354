package rondo.server.runtime.loop;

import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import rondo.server.runtime.tag.Mode;

/**
 * A loop's states. It is in the first whose condition holds, and that says its actual mode and who
 * may write its outputs. Without the plant's permit nobody may, whatever the state. {@link Modes}
 * has the events that set and clear what the conditions ask.
 */
enum LoopState {
  STOPPING(loop -> loop.stop != null && loop.failingSafe, Mode.SHED, OutputSource.FAIL_SAFE),
  STOPPED(loop -> loop.stop != null, null, OutputSource.NOTHING),
  OFF(loop -> loop.requested == Mode.OFF, Mode.OFF, OutputSource.NOTHING),
  SHADOW(loop -> loop.requested == Mode.SHADOW, Mode.SHADOW, OutputSource.NOTHING),
  TRIPPED(loop -> loop.trip != null || loop.outerTrip != null, Mode.SHED, OutputSource.FAIL_SAFE),
  OWING(loop -> loop.owing, Mode.SHED, OutputSource.FAIL_SAFE),
  MANUAL(loop -> loop.requested == Mode.MANUAL, Mode.MANUAL, OutputSource.OPERATOR),
  // From here on, Auto is requested.
  IN_DOUBT(loop -> loop.doubt != null, Mode.SHED, OutputSource.NOTHING),
  SHED_SAFE(loop -> loop.shed != null && loop.failingSafe, Mode.SHED, OutputSource.FAIL_SAFE),
  SHED_HOLDING(loop -> loop.shed != null, Mode.SHED, OutputSource.NOTHING),
  NO_PERMIT(loop -> loop.permit == Permit.WITHHELD, Mode.SHADOW, OutputSource.NOTHING),
  TRACKING(loop -> loop.innerProblem != null, Mode.MANUAL, OutputSource.OPERATOR),
  WAITING(
      loop -> loop.actual() != Mode.AUTO && (loop.problem != null || loop.postponed), null, null),
  AUTO(loop -> true, Mode.AUTO, OutputSource.CONTROLLER);

  private static final LoopState[] IN_ORDER = values();

  /** Null where it stays as it was, as does {@link #source}. */
  final @Nullable Mode mode;

  final @Nullable OutputSource source;

  @SuppressWarnings("ImmutableEnumChecker") // none of them has a state
  private final Predicate<Modes> condition;

  LoopState(Predicate<Modes> condition, @Nullable Mode mode, @Nullable OutputSource source) {
    this.condition = condition;
    this.mode = mode;
    this.source = source;
  }

  static LoopState of(Modes loop) {
    int i = 0;
    while (!IN_ORDER[i].condition.test(loop)) {
      i++;
    }
    return IN_ORDER[i];
  }
}
