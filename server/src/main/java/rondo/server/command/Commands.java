package rondo.server.command;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.math.Numbers;
import rondo.server.command.Outcome.Verdict;
import rondo.server.security.Caller;
import rondo.server.security.Role;
import rondo.server.tag.Tag;
import rondo.server.tag.TagSpec;

/**
 * Authorises, validates and applies writes to tags, and tells its listeners. Any thread may call
 * it.
 */
public final class Commands {
  private static final Logger LOG = LoggerFactory.getLogger(Commands.class);

  private record Target(Role role, Handler handler) {}

  private final Map<Tag, Target> targets = new ConcurrentHashMap<>();
  private final List<Consumer<CommandRecord>> listeners =
      new CopyOnWriteArrayList<>(List.of(Commands::log));
  private final List<Consumer<Action.Done>> actionListeners = new CopyOnWriteArrayList<>();

  /** Makes a tag writable for callers with {@code role}. */
  public void allow(Tag tag, Role role, Handler handler) {
    targets.put(tag, new Target(role, handler));
  }

  /** Makes a tag read-only again. */
  public void forbid(Tag tag) {
    targets.remove(tag);
  }

  /** The role that may write a tag; empty if it is read-only. */
  public Optional<Role> roleToWrite(Tag tag) {
    return Optional.ofNullable(targets.get(tag)).map(Target::role);
  }

  /** Hears of every command, accepted or refused, before its caller does. */
  public void listen(Consumer<CommandRecord> listener) {
    listeners.add(listener);
  }

  /** Hears of every action, accepted or refused, before its caller does. */
  public void listenToActions(Consumer<Action.Done> listener) {
    actionListeners.add(listener);
  }

  public Outcome perform(Caller caller, Action action) {
    String before = action.state().get();
    Outcome outcome =
        caller.role().covers(action.role())
            ? action.effect().get()
            : new Outcome(Verdict.DENIED, "needs the role " + action.role().label());
    var done = new Action.Done(caller, action, before, action.state().get(), outcome);
    actionListeners.forEach(listener -> listener.accept(done));
    return outcome;
  }

  public CompletableFuture<Outcome> write(Caller caller, Tag tag, double value) {
    double before = tag.value();
    Function<Outcome, Outcome> tell =
        outcome -> {
          var record = new CommandRecord(caller, tag, before, value, outcome);
          listeners.forEach(listener -> listener.accept(record));
          return outcome;
        };
    CompletableFuture<Outcome> outcome = apply(caller, tag, value);
    // A later answer comes on a device's or a loop's thread, which must not wait for a listener.
    return outcome.isDone() ? outcome.thenApply(tell) : outcome.thenApplyAsync(tell);
  }

  private CompletableFuture<Outcome> apply(Caller caller, Tag tag, double value) {
    Target target = targets.get(tag);
    if (target == null) {
      return new Outcome(Verdict.READ_ONLY, tag.name() + " is read-only").now();
    }
    if (!caller.role().covers(target.role())) {
      return new Outcome(
              Verdict.DENIED, "needs the role " + target.role().name().toLowerCase(Locale.ROOT))
          .now();
    }
    TagSpec spec = tag.spec();
    if (!Double.isFinite(value)) {
      return new Outcome(Verdict.BAD_VALUE, "not a finite number").now();
    }
    if (!spec.range().contains(value)) {
      return new Outcome(Verdict.BAD_VALUE, "outside the range " + spec.range()).now();
    }
    if (spec.type() != TagSpec.Type.NUMBER && value != Math.rint(value)) {
      return new Outcome(Verdict.BAD_VALUE, "not a whole number").now();
    }
    return target.handler().apply(value);
  }

  private static void log(CommandRecord command) {
    LOG.info(
        "{} ({}) wrote {} = {}, was {}: {}",
        command.caller().name(),
        command.caller().origin(),
        command.tag(),
        Numbers.exact(command.value()),
        Numbers.exact(command.before()),
        command.outcome().isAccepted() ? "accepted" : "refused, " + command.outcome().reason());
  }
}
