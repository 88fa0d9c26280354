package rondo.server.services.alarm;

import java.util.Map;
import rondo.server.runtime.tag.Level;
import rondo.server.runtime.tag.Quality;

/**
 * An alarm as of one event. Each change makes a new one.
 *
 * @param source the path of what it is about, such as {@code Tags.OvenTemp} or {@code Loops.oven}
 * @param name what is wrong with the source, such as {@code Limit} or {@code Shed}
 * @param limits empty unless it is a limit alarm
 * @param event the number of the event, which only grows, across restarts too; 0 before the first
 * @param raisedEvent the event that last called for an acknowledgement
 * @param activeMillis when it last became active or inactive; 0 if never
 * @param priority from 1, the most urgent, to 4; {@code lastPriority} is the one before it
 * @param shelvedUntilMillis 0 unless it is shelved
 * @param comment the last comment, and {@code user} who last acted on it
 * @param quality that of the reading which it rests on. While that is bad, the alarm cannot change.
 */
public record Alarm(
    String source,
    String name,
    Map<Level, Double> limits,
    long event,
    long raisedEvent,
    long epochMillis,
    long activeMillis,
    boolean active,
    boolean acknowledged,
    Level level,
    int priority,
    int lastPriority,
    String message,
    long shelvedUntilMillis,
    String user,
    String comment,
    Quality quality) {

  public String id() {
    return source + "." + name;
  }

  public boolean shelved() {
    return shelvedUntilMillis != 0;
  }

  /** Whether it belongs on an alarm list. */
  public boolean retained() {
    return active || !acknowledged || shelved();
  }

  /** Such as "active, unacknowledged". */
  String state() {
    return (active ? "active" : "inactive")
        + (acknowledged ? ", acknowledged" : ", unacknowledged")
        + (shelved() ? ", shelved" : "");
  }
}
