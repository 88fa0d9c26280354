package rondo.server.scada;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.server.alarm.AlarmCommands;
import rondo.server.alarm.Alarms;
import rondo.server.alarm.Rule;
import rondo.server.alarm.Rules;
import rondo.server.command.Action;
import rondo.server.command.Outcome;
import rondo.server.history.AuditEntry;
import rondo.server.history.EventWriter;
import rondo.server.history.Events;
import rondo.server.history.Flusher;
import rondo.server.history.History;
import rondo.server.history.HistoryWriter;
import rondo.server.plc.Plc;
import rondo.server.plc.ServerConfig;
import rondo.server.security.Caller;
import rondo.server.security.Logins;
import rondo.server.security.Role;
import rondo.server.security.Users;
import rondo.server.time.AgentThread;
import rondo.server.time.Clock;

/** The logins, alarms, history and audit trail of a PLC, running on threads of their own. */
public final class Scada implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Scada.class);
  private static final long ALARMS_EVERY_NS = 50_000_000;
  private static final long USERS_EVERY_NS = 200_000_000;

  private final Plc plc;
  private final Users users;
  private final Auditor auditor;
  private final Logins logins;
  private final History history;
  private final Events events;
  private final HistoryWriter historyWriter;
  private final EventWriter eventWriter;
  private final Alarms alarms;
  private final AlarmCommands alarmCommands;
  private final Flusher historyThread;
  private final Flusher eventThread;
  private final List<AgentThread> threads;
  private final List<Runnable> followers = new CopyOnWriteArrayList<>();

  public Scada(Plc plc, Path dataFolder, Clock realTime) {
    this.plc = plc;
    users = new Users(dataFolder);
    ServerConfig.History keep = plc.config().history();
    events = new Events(dataFolder);
    eventWriter = new EventWriter(events, plc.table(), plc.clock(), keep.keepEvents());
    history = new History(dataFolder);
    historyWriter =
        new HistoryWriter(
            history, plc.table(), plc.clock(), keep.keep(), keep.maxMegabytes() * 1_000_000L);
    eventWriter.flush();
    alarms = restoreAlarms(plc, events);
    alarms.listen(eventWriter::add);
    alarmCommands = new AlarmCommands(alarms, plc.commands());
    auditor = new Auditor(plc.clock(), eventWriter::add);
    logins = new Logins(users, realTime, auditor::loggedIn);
    plc.commands().listen(auditor::written);
    plc.commands().listenToActions(auditor::performed);
    follow();
    plc.onReload(this::follow);
    historyThread = new Flusher("history", realTime, historyWriter::flush);
    eventThread = new Flusher("events", realTime, eventWriter::flush);
    alarms.listen(alarm -> eventThread.wake());
    threads =
        List.of(
            AgentThread.every("alarms", realTime, ALARMS_EVERY_NS, alarms::update),
            AgentThread.every("users", realTime, USERS_EVERY_NS, users::refresh));
  }

  private static Alarms restoreAlarms(Plc plc, Events events) {
    try {
      return new Alarms(plc.table(), plc.clock(), events.retained(), events.lastAlarmEvent());
    } catch (IOException e) {
      LOG.error("the alarms of the last run are not restored: {}", e.getMessage());
      return new Alarms(plc.table(), plc.clock(), List.of(), 0);
    }
  }

  private synchronized void follow() {
    List<Rule> rules = AlarmPlan.of(plc);
    rules.add(Rules.polled("Stores.history", "Gap", 3, historyWriter::gap));
    rules.add(Rules.polled("Stores.events", "Gap", 2, eventWriter::gap));
    alarms.follow(rules);
    historyWriter.follow();
    followers.forEach(Runnable::run);
  }

  /** Runs {@code follower} now, and after each reload once the alarms have followed it. */
  public synchronized void keepUp(Runnable follower) {
    followers.add(follower);
    follower.run();
  }

  public Plc plc() {
    return plc;
  }

  public boolean hasUsers() {
    return !users.roles().isEmpty();
  }

  public Logins logins() {
    return logins;
  }

  public Alarms alarms() {
    return alarms;
  }

  public AlarmCommands alarmCommands() {
    return alarmCommands;
  }

  /** Waits a moment, so that a query finds all that has happened so far. */
  public History history() {
    historyThread.await();
    return history;
  }

  /** Waits a moment, so that a query finds all that has happened so far. */
  public Events events() {
    awaitAudit();
    return events;
  }

  /** Call it before answering a command, so that whatever is answered is also on the disk. */
  public void awaitAudit() {
    eventThread.await();
  }

  /** Hears of each audit entry once it is stored. It must not wait. */
  public void onAudit(Consumer<AuditEntry> listener) {
    eventWriter.listen(listener);
  }

  /** Audits a command that was too malformed to be sent down the command path as itself. */
  public Outcome refuse(Caller caller, String action, String target, String why) {
    var refusal = new Outcome(Outcome.Verdict.BAD_VALUE, why);
    return plc.commands()
        .perform(caller, new Action(action, target, "", Role.NONE, () -> "", () -> refusal));
  }

  /** Audits a client that was turned away before it could give a name. */
  public void turnAway(String origin, String why) {
    auditor.loggedIn(new Caller("(unknown user)", Role.NONE, origin), why);
  }

  @Override
  public void close() {
    threads.forEach(AgentThread::close);
    historyThread.close();
    eventThread.close();
    alarms.close();
    eventWriter.close();
    historyWriter.close();
  }
}
