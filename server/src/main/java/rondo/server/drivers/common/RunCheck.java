package rondo.server.drivers.common;

import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import rondo.server.platform.time.Clock;
import rondo.server.platform.time.SystemClock;
import rondo.server.runtime.device.Driver;

/**
 * A PLC that is stopped still answers, with its last values. So it is asked each second whether it
 * runs, unless it turns out not to understand the question.
 */
public final class RunCheck {
  private static final Clock STOPWATCH = new SystemClock();
  private static final long EVERY_NS = 1_000_000_000;
  private static final int TRIES = 2;

  /** Gives why the PLC's program is not running, or nothing if it is. */
  public interface Question {
    Optional<String> ask() throws IOException, Driver.Refused;
  }

  private final Question question;
  private Optional<String> stopped = Optional.empty();
  private long dueNs = Long.MIN_VALUE;
  private boolean understood;
  private int failures;

  public RunCheck(Question question) {
    this.question = question;
  }

  /** Readings that have just been fetched, or as many bad ones if the PLC is stopped. */
  public List<Driver.Reading> judge(List<Driver.Reading> readings) {
    if ((understood || failures < TRIES) && STOPWATCH.nowNs() >= dueNs) {
      dueNs = STOPWATCH.nowNs() + EVERY_NS;
      try {
        stopped = question.ask();
        understood = true;
      } catch (IOException | Driver.Refused e) {
        failures++; // the last answer stands, and the next read shows whether the PLC has gone
      }
    }
    return stopped
        .map(why -> Collections.nCopies(readings.size(), Driver.Reading.bad(why)))
        .orElse(readings);
  }
}
