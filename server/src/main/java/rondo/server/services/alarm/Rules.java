package rondo.server.services.alarm;

import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import rondo.server.runtime.tag.Limits;
import rondo.server.runtime.tag.Mode;
import rondo.server.runtime.tag.Quality;
import rondo.server.runtime.tag.Sample;
import rondo.server.runtime.tag.Tag;

/** Every kind of alarm that the server has. */
public final class Rules {
  private static final int RUNS_TO_CLEAR_OVERRUN = 10;

  /** Not the tag's own trouble: a lost device has one alarm for all its tags. */
  private static final Set<Quality> UNTOLD =
      EnumSet.of(Quality.WAITING, Quality.NO_CONNECTION, Quality.STALE, Quality.OUT_OF_SERVICE);

  private Rules() {}

  /** A tag's limit alarm, and for a device's tag another that says when the first is blind. */
  public static List<Rule> ofTag(Tag tag, Limits limits) {
    Rule limit = new LimitRule(tag, limits);
    return tag.source() == null ? List.of(limit) : List.of(limit, badReading(tag, limits));
  }

  private static Rule badReading(Tag tag, Limits limits) {
    return new Rule(tag.path(), "BadReading", tag) {
      @Override
      @Nullable Finding see(Sample sample, long atNs) {
        boolean bad = !sample.isGood() && sample.quality() != Quality.OUT_OF_RANGE;
        return UNTOLD.contains(sample.quality())
            ? null
            : Finding.of(
                bad, limits.priority(), bad ? tag.name() + " " + sample.problem() : "Reads again");
      }
    };
  }

  /** Active while one of a loop's tags has this value. The loop's status says why. */
  public static Rule ofLoop(
      String loop, String name, int priority, Tag status, Tag tag, double value) {
    // A loop shows its status first, so the reason is here when the tag changes.
    return new Rule("Loops." + loop, name, status, tag) {
      private String why = "";

      @Override
      @Nullable Finding see(Sample sample, long atNs) {
        if (sample.tag().equals(status)) {
          why = String.valueOf(sample.detail());
          return null;
        }
        return sample.isGood()
            ? Finding.of(sample.value() == value, priority, loop + ": " + why)
            : null;
      }
    };
  }

  /** Active from a missed deadline until ten steps in a row are on time, or the loop is Off. */
  public static Rule overrun(String loop, Tag overruns, Tag runs, Tag actualMode) {
    // Runs changes with every step of every loop, so it is not watched but asked, and only if need
    // be.
    return new Rule("Loops." + loop, "Overrun", overruns, actualMode) {
      private final Finding cleared = Finding.of(false, 3, loop + " is no longer late");
      private double missed = overruns.value();
      private double clearsAtRun;

      @Override
      void resume(Alarm alarm) {
        clearsAtRun = runs.value() + RUNS_TO_CLEAR_OVERRUN;
      }

      @Override
      @Nullable Finding see(Sample sample, long atNs) {
        if (sample.tag().equals(actualMode)) {
          return sample.value() == Mode.OFF.number() ? cleared : null;
        }
        boolean more = sample.value() > missed;
        missed = sample.value();
        if (!more) {
          return null;
        }
        clearsAtRun = runs.value() + RUNS_TO_CLEAR_OVERRUN;
        return Finding.of(true, 3, loop + " missed a deadline or a trigger");
      }

      @Override
      boolean isTimed() {
        return true;
      }

      @Override
      @Nullable Finding at(long nowNs) {
        // A miss that is still on its way here will put the end off again.
        if (clearsAtRun == 0 || runs.value() < clearsAtRun || overruns.value() > missed) {
          return null;
        }
        clearsAtRun = 0;
        return cleared;
      }
    };
  }

  /** A condition that a controller declares. It clears when the controller stops reporting it. */
  public static Rule flag(String loop, Tag flag) {
    return new Rule("Loops." + loop, "Flag." + flag.name(), flag) {
      @Override
      @Nullable Finding see(Sample sample, long atNs) {
        boolean set = sample.isGood() && sample.value() != 0;
        return sample.quality() == Quality.WAITING
            ? null
            : Finding.of(set, 3, loop + (set ? " reports " : " no longer reports ") + flag.name());
      }
    };
  }

  /** A device is not lost until it has been tried, which its count of errors shows. */
  public static Rule deviceLost(String device, Tag errors, Tag connected, Tag status) {
    // A device shows its status last, so the other two are up to date by then.
    return new Rule("Devices." + device, "Lost", errors, connected, status) {
      private boolean failed;
      private boolean answers;

      @Override
      @Nullable Finding see(Sample sample, long atNs) {
        if (sample.tag().equals(errors)) {
          failed = sample.value() > 0;
        } else if (sample.tag().equals(connected)) {
          answers = sample.value() == 1;
        } else if (answers || failed) {
          return Finding.of(!answers, 1, device + ": " + sample.detail());
        }
        return null;
      }
    };
  }

  public static Rule storeFault(String store, Tag fault, Tag status) {
    return new Rule(store, "Fault", fault) {
      @Override
      Finding see(Sample sample, long atNs) {
        return Finding.of(sample.value() == 1, 2, store + ": " + status.text());
      }
    };
  }

  /** Active while {@code problem}, which must be quick, gives any text. */
  public static Rule polled(String source, String name, int priority, Supplier<String> problem) {
    return new Rule(source, name) {
      @Override
      @Nullable Finding see(Sample sample, long atNs) {
        return null;
      }

      @Override
      boolean isTimed() {
        return true;
      }

      @Override
      Finding at(long nowNs) {
        String text = problem.get();
        return Finding.of(!text.isEmpty(), priority, text.isEmpty() ? "Back to normal" : text);
      }
    };
  }
}
