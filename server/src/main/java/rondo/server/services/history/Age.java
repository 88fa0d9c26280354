package rondo.server.services.history;

import java.sql.SQLException;
import java.time.Duration;
import rondo.server.platform.time.Clock;
import rondo.server.services.store.Sql;

/**
 * Says which entries of a store are too old to keep. The wall clock may be wrong, now or when they
 * were made, so they must also be older than all that was recorded in the last {@code keep} of
 * running time. The table {@code running} relates the two clocks; no other part of a store needs
 * it.
 */
final class Age {
  /** For entries made just before a jump of the wall clock was noted. */
  private static final long MARGIN_MILLIS = 60_000;

  private final long keepMillis;
  private final Clock clock;
  private long notedNs;
  private long ranMillis;

  Age(Duration keep, Clock clock) {
    keepMillis = keep.toMillis();
    this.clock = clock;
    notedNs = clock.nowNs();
  }

  /** Notes the wall clock, after some more running time. Gives the running time of all runs. */
  static long note(Sql db, long moreMillis, long epochMillis) throws SQLException {
    db.run("CREATE TABLE IF NOT EXISTS running (ran INTEGER NOT NULL, time INTEGER NOT NULL)");
    long ran = db.number("SELECT max(ran) FROM running") + moreMillis;
    db.run("INSERT INTO running VALUES (?, ?)", ran, epochMillis);
    return ran;
  }

  /** The time before which entries may go. Call it often, and at each jump of the wall clock. */
  long cutMillis(Sql db) throws SQLException {
    long moreMillis = (clock.nowNs() - notedNs) / 1_000_000;
    notedNs += moreMillis * 1_000_000;
    ranMillis = note(db, moreMillis, clock.epochMillis());
    long from = ranMillis - keepMillis;
    if (from < 0) {
      return Long.MIN_VALUE;
    }
    db.run("DELETE FROM running WHERE ran < (SELECT max(ran) FROM running WHERE ran <= ?)", from);
    long earliest = db.number("SELECT min(time + max(0, ? - ran)) FROM running", from);
    long byWallClock = clock.epochMillis() - keepMillis;
    return earliest < byWallClock - 1000 ? earliest - MARGIN_MILLIS : byWallClock;
  }

  /** For how long the store has been recorded in, over all runs. */
  long ranMillis() {
    return ranMillis + (clock.nowNs() - notedNs) / 1_000_000;
  }
}
