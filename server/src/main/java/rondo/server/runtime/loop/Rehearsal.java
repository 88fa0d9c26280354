package rondo.server.runtime.loop;

import java.time.Duration;
import rondo.config.Durations;
import rondo.control.Controller;
import rondo.control.Frame;
import rondo.math.Range;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;

/** Steps a spare copy of a loop's controller on made-up inputs. Nothing comes of its outputs. */
public final class Rehearsal {
  private static final int MAX_STEPS = 1000;
  private static final long MAX_NS = 1_000_000_000;

  private Rehearsal() {}

  /** Goes on for a thousand steps or a second. It changes nothing of the loop. */
  public static void run(Controller<?> spare, Loop loop, Clock stopwatch) {
    IoMap ioMap = loop.ioMap();
    Frame frame = ioMap.frameFor(spare);
    ioMap.inputs().forEach((port, tag) -> frame.putValue(port, likelyValue(tag)));
    ioMap.outputs().forEach(drive -> frame.putValue(drive.port(), likelyValue(drive.tag())));
    double periodSeconds = loop.config().periodNs() / 1e9;
    long endNs = stopwatch.nowNs() + MAX_NS;
    for (int sample = 0; sample < MAX_STEPS && stopwatch.nowNs() < endNs; sample++) {
      advanceTrigger(loop, frame, sample);
      spare.rehearse(sample, frame::putValue);
      frame.begin(sample * periodSeconds, periodSeconds, /* inControl= */ true);
      spare.step(frame);
    }
  }

  private static void advanceTrigger(Loop loop, Frame frame, int sample) {
    LoopConfig.Trigger trigger = loop.config().trigger();
    Duration every = trigger == null ? null : trigger.every();
    for (var input : loop.ioMap().inputs().entrySet()) {
      if (input.getValue().equals(loop.ioMap().trigger())) {
        frame.putValue(input.getKey(), sample * (every == null ? 1 : Durations.seconds(every)));
      }
    }
  }

  private static double likelyValue(Tag tag) {
    Range range = tag.spec().range();
    if (tag.isGood()) {
      return tag.value();
    }
    return range.isFinite() && tag.spec().type() != TagSpec.Type.BOOLEAN
        ? range.low() + range.span() / 2
        : 0;
  }
}
