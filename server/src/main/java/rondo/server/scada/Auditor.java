package rondo.server.scada;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.math.Numbers;
import rondo.server.command.Action;
import rondo.server.command.CommandRecord;
import rondo.server.history.AuditEntry;
import rondo.server.security.Caller;
import rondo.server.tag.Mode;
import rondo.server.tag.Tag;
import rondo.server.tag.TagSpec;
import rondo.server.time.Clock;

/** Makes an audit entry of each command and login. */
final class Auditor {
  private static final Logger LOG = LoggerFactory.getLogger(Auditor.class);

  private final Clock clock;
  private final Consumer<AuditEntry> trail;

  Auditor(Clock clock, Consumer<AuditEntry> trail) {
    this.clock = clock;
    this.trail = trail;
  }

  /** The command path has logged it already. */
  void written(CommandRecord command) {
    Tag tag = command.tag();
    trail.accept(
        new AuditEntry(
            0,
            clock.epochMillis(),
            command.caller().name(),
            command.caller().origin(),
            "write",
            tag.path(),
            Double.isNaN(command.before()) ? "" : shown(tag, command.before()),
            shown(tag, command.value()),
            command.outcome().isAccepted(),
            command.outcome().reason()));
  }

  void performed(Action.Done done) {
    boolean accepted = done.outcome().isAccepted();
    log(
        new AuditEntry(
            0,
            clock.epochMillis(),
            done.caller().name(),
            done.caller().origin(),
            done.action().name(),
            done.action().target(),
            done.before(),
            done.after(),
            accepted,
            accepted ? done.action().comment() : done.outcome().reason()));
  }

  void loggedIn(Caller caller, @Nullable String refusal) {
    log(
        new AuditEntry(
            0,
            clock.epochMillis(),
            caller.name(),
            caller.origin(),
            "login",
            "",
            "",
            "",
            refusal == null,
            refusal == null ? "as " + caller.role().label() : refusal));
  }

  private void log(AuditEntry entry) {
    trail.accept(entry);
    LOG.info("{}", entry.describe());
  }

  private static String shown(Tag tag, double value) {
    TagSpec.Type type = tag.spec().type();
    boolean named = tag.spec().range().contains(value) && value == Math.rint(value);
    if (named && type == TagSpec.Type.MODE) {
      return Mode.of(value).toString();
    }
    return named && type == TagSpec.Type.BOOLEAN
        ? String.valueOf(value != 0)
        : Numbers.exact(value);
  }
}
