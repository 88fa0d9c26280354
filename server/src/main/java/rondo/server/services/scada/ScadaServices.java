package rondo.server.services.scada;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.server.platform.time.AgentThread;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.command.Action;
import rondo.server.runtime.command.AuditEntry;
import rondo.server.runtime.command.Caller;
import rondo.server.runtime.command.Commands;
import rondo.server.runtime.command.Outcome;
import rondo.server.runtime.command.Role;
import rondo.server.runtime.plc.Part;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.plc.ServerConfig;
import rondo.server.services.alarm.AlarmCommands;
import rondo.server.services.alarm.Alarms;
import rondo.server.services.alarm.Rule;
import rondo.server.services.alarm.Rules;
import rondo.server.services.history.EventWriter;
import rondo.server.services.history.Events;
import rondo.server.services.history.History;
import rondo.server.services.history.HistoryWriter;
import rondo.server.services.login.Logins;
import rondo.server.services.login.Users;
import rondo.server.services.store.Flusher;

/** The logins, alarms, history and audit trail of a PLC, running on threads of their own. */
public final class ScadaServices implements Part {
  private static final Logger LOG = LoggerFactory.getLogger(ScadaServices.class);
  private static final long ALARMS_EVERY_NS = 50_000_000;
  private static final long USERS_EVERY_NS = 200_000_000;
  private static final Duration FLUSH_EVERY = Duration.ofMillis(500);

  /** The most that a stuck disk costs a query or a command. */
  private static final Duration PATIENCE = Duration.ofSeconds(1);

  private final Plc plc;
  private final Users users;
  private final Commands commands;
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

  public ScadaServices(Plc plc, Commands.Retainer retainer, Path dataFolder, Clock realTime) {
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
    commands = new Commands(plc.writeTable(), plc.clock(), retainer, this::audit);
    alarmCommands = new AlarmCommands(alarms, commands);
    logins = new Logins(users, realTime, this::auditLogin);
    follow();
    historyThread = new Flusher("history", realTime, FLUSH_EVERY, historyWriter::flush);
    eventThread = new Flusher("events", realTime, FLUSH_EVERY, eventWriter::flush);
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

  @Override
  public synchronized void follow() {
    List<Rule> rules = AlarmPlan.of(plc);
    rules.add(Rules.polled("Stores.history", "Gap", 3, historyWriter::gap));
    rules.add(Rules.polled("Stores.events", "Gap", 2, eventWriter::gap));
    alarms.follow(rules);
    historyWriter.follow();
  }

  private CompletableFuture<Boolean> audit(List<AuditEntry> entries) {
    entries.forEach(eventWriter::add);
    return eventThread.flushed(PATIENCE);
  }

  private void auditLogin(Caller caller, @Nullable String refusal) {
    Outcome outcome =
        refusal == null ? Outcome.ACCEPTED : new Outcome(Outcome.Verdict.DENIED, refusal);
    var login =
        new Action("login", "", "as " + caller.role().label(), Role.NONE, () -> "", () -> outcome);
    var unused = commands.perform(caller, login);
  }

  public Plc plc() {
    return plc;
  }

  public Commands commands() {
    return commands;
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
    historyThread.flushed(PATIENCE).join();
    return history;
  }

  /** Waits a moment, so that a query finds all that has happened so far. */
  public Events events() {
    eventThread.flushed(PATIENCE).join();
    return events;
  }

  /** Hears of each audit entry once it is stored. It must not wait. */
  public void onAudit(Consumer<AuditEntry> listener) {
    eventWriter.listen(listener);
  }

  /** Audits a client that was turned away before it could give a name. */
  public void turnAway(String origin, String why) {
    auditLogin(new Caller("(unknown user)", Role.NONE, origin), why);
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
