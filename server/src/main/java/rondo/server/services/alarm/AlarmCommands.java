package rondo.server.services.alarm;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import rondo.server.runtime.command.Action;
import rondo.server.runtime.command.Caller;
import rondo.server.runtime.command.Commands;
import rondo.server.runtime.command.Outcome;
import rondo.server.runtime.command.Outcome.Verdict;
import rondo.server.runtime.command.Role;

/** What an operator may do to an alarm. Each is a command, authorised and audited as any other. */
public final class AlarmCommands {
  public static final Role ROLE = Role.OPERATOR;
  public static final Duration MAX_SHELVE = Duration.ofHours(24);
  public static final int MAX_COMMENT_CHARS = 1000;

  private final Alarms alarms;
  private final Commands commands;

  public AlarmCommands(Alarms alarms, Commands commands) {
    this.alarms = alarms;
    this.commands = commands;
  }

  /**
   * Acknowledges what the caller saw, which {@code event} names. If the alarm has since come again
   * or got worse, it is refused.
   */
  public CompletableFuture<Outcome> acknowledge(
      Caller caller, String id, long event, String comment) {
    return perform(
        caller,
        "acknowledge",
        id,
        comment,
        alarm ->
            !isCurrent(alarm, event)
                ? outdated()
                : alarm.acknowledged()
                    ? new Outcome(Verdict.WRONG_MODE, "it is already acknowledged")
                    : Outcome.ACCEPTED,
        condition -> condition.acknowledged = true);
  }

  public CompletableFuture<Outcome> comment(Caller caller, String id, long event, String comment) {
    return perform(
        caller,
        "comment",
        id,
        comment,
        alarm -> isCurrent(alarm, event) ? Outcome.ACCEPTED : outdated(),
        condition -> {});
  }

  public CompletableFuture<Outcome> shelve(
      Caller caller, String id, Duration time, String comment) {
    return perform(
        caller,
        "shelve",
        id,
        comment,
        alarm ->
            time.compareTo(Duration.ofMillis(1)) < 0 || time.compareTo(MAX_SHELVE) > 0
                ? new Outcome(Verdict.BAD_VALUE, "the time must be above 0 and at most 24 h")
                : alarm.shelved()
                    ? new Outcome(Verdict.WRONG_MODE, "it is already shelved")
                    : Outcome.ACCEPTED,
        condition -> condition.shelvedUntilMillis = alarms.nowMillis() + time.toMillis());
  }

  public CompletableFuture<Outcome> unshelve(Caller caller, String id) {
    return perform(
        caller,
        "unshelve",
        id,
        "",
        alarm ->
            alarm.shelved()
                ? Outcome.ACCEPTED
                : new Outcome(Verdict.WRONG_MODE, "it is not shelved"),
        condition -> condition.shelvedUntilMillis = 0);
  }

  private static boolean isCurrent(Alarm alarm, long event) {
    return event > 0 && event >= alarm.raisedEvent() && event <= alarm.event();
  }

  private static Outcome outdated() {
    return new Outcome(Verdict.BAD_VALUE, "that event is not of the alarm as it stands now");
  }

  private CompletableFuture<Outcome> perform(
      Caller caller,
      String name,
      String id,
      String comment,
      Function<Alarm, Outcome> check,
      Consumer<Condition> change) {
    Consumer<Condition> signed =
        change.andThen(
            condition -> {
              condition.user = caller.name();
              condition.comment = comment.isEmpty() ? condition.comment : comment;
            });
    return commands.perform(
        caller,
        new Action(
            name,
            id,
            comment,
            ROLE,
            () -> alarms.find(id).map(Alarm::state).orElse(""),
            () ->
                comment.length() > MAX_COMMENT_CHARS
                    ? new Outcome(
                        Verdict.BAD_VALUE,
                        "a comment has at most " + MAX_COMMENT_CHARS + " characters")
                    : apply(id, check, signed)));
  }

  private Outcome apply(String id, Function<Alarm, Outcome> check, Consumer<Condition> change) {
    synchronized (alarms) {
      alarms.update();
      Outcome outcome =
          alarms.find(id).map(check).orElse(new Outcome(Verdict.BAD_VALUE, "no such alarm"));
      if (outcome.isAccepted()) {
        alarms.change(id, change);
      }
      return outcome;
    }
  }
}
