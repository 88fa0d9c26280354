package rondo.server.services.alarm;

import java.util.Map;
import rondo.server.runtime.tag.Level;
import rondo.server.runtime.tag.Quality;

/** The state of one alarm, after OPC UA Part 9. {@link Alarms} guards it. */
final class Condition {
  private final String source;
  private final String name;
  Map<Level, Double> limits = Map.of();
  private long event;
  private long raisedEvent;
  private long epochMillis;
  private long activeMillis;
  private boolean active;
  boolean acknowledged = true;
  private Level level = Level.NONE;
  private int priority = 4;
  private int lastPriority = 4;
  private String message;
  long shelvedUntilMillis;
  String user = "";
  String comment = "";
  private Quality quality = Quality.GOOD;
  private boolean news;

  Condition(String source, String name) {
    this.source = source;
    this.name = name;
    message = source + "." + name + " has not been active";
  }

  Condition(Alarm saved) {
    this(saved.source(), saved.name());
    limits = saved.limits();
    event = saved.event();
    raisedEvent = saved.raisedEvent();
    epochMillis = saved.epochMillis();
    activeMillis = saved.activeMillis();
    active = saved.active();
    acknowledged = saved.acknowledged();
    level = saved.level();
    priority = saved.priority();
    lastPriority = saved.lastPriority();
    message = saved.message();
    shelvedUntilMillis = saved.shelvedUntilMillis();
    user = saved.user();
    comment = saved.comment();
    quality = saved.quality();
  }

  /** True if the finding changes the alarm, which then needs an event. */
  boolean take(Finding finding, long atMillis) {
    if (finding.active() == active
        && finding.level() == level
        && (!active || finding.priority() == priority)) {
      return false;
    }
    news = finding.active() && (!active || finding.level().worsens(level));
    if (news) {
      acknowledged = false;
      user = "";
      comment = "";
    }
    if (finding.active() && finding.priority() != priority) {
      lastPriority = priority;
      priority = finding.priority(); // one that has cleared unseen stays as urgent as it was
    }
    activeMillis = active == finding.active() ? activeMillis : atMillis;
    active = finding.active();
    level = finding.level();
    message = finding.message();
    return true;
  }

  /** True if the quality changes while the alarm is on the list, and so needs an event. */
  boolean rate(Quality newQuality) {
    boolean changed = newQuality != quality;
    quality = newQuality;
    return changed && alarm().retained();
  }

  /** Numbers the changes since the last event. */
  Alarm stamp(long newEvent, long atMillis) {
    event = newEvent;
    raisedEvent = news ? newEvent : raisedEvent;
    news = false;
    epochMillis = atMillis;
    return alarm();
  }

  Alarm alarm() {
    return new Alarm(
        source,
        name,
        limits,
        event,
        raisedEvent,
        epochMillis,
        activeMillis,
        active,
        acknowledged,
        level,
        priority,
        lastPriority,
        message,
        shelvedUntilMillis,
        user,
        comment,
        quality);
  }
}
