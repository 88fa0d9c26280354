package rondo.server.plc;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.config.ConfigException;
import rondo.config.Node;
import rondo.server.command.Outcome;
import rondo.server.security.Caller;
import rondo.server.security.Role;
import rondo.server.tag.Tag;
import rondo.server.tag.TagSpec;

/** The command {@code Server.Reload}: reads the configuration again, on a thread of its own. */
public final class Reloader {
  private static final Logger LOG = LoggerFactory.getLogger(Reloader.class);

  private final Plc plc;
  private final Supplier<Node> file;
  private final Tag command;
  private final Tag status;
  private final CompletableFuture<Boolean> opened = new CompletableFuture<>();
  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(
          task -> {
            var daemon = new Thread(task, "reload");
            daemon.setDaemon(true);
            return daemon;
          });
  private @Nullable CompletableFuture<Outcome> waiting;

  public Reloader(Plc plc, Supplier<Node> file) {
    this.plc = plc;
    this.file = file;
    command =
        plc.table()
            .add(
                TagSpec.of(
                    "Server.Reload",
                    TagSpec.Type.BOOLEAN,
                    "",
                    "Write true to read server.yaml again"));
    status =
        plc.table()
            .add(
                TagSpec.of(
                    "Server.ReloadStatus", TagSpec.Type.TEXT, "", "How the last reload went"));
    command.set(0);
    status.setDetail("as started");
    plc.commands()
        .allow(command, Role.ENGINEER, value -> value == 0 ? Outcome.ACCEPTED.now() : ask());
  }

  /** Lets reloads go ahead, once everything that must follow them has started. */
  public void open() {
    opened.complete(true);
  }

  /** Reloads through the command path, where the outcome is logged and audited. */
  public void request(Caller caller) {
    var unused = plc.commands().write(caller, command, 1);
  }

  /** Requests share a reload that has yet to read the file, so no queue can grow. */
  private synchronized CompletableFuture<Outcome> ask() {
    if (waiting == null) {
      waiting = opened.thenApplyAsync(unused -> reload(), thread);
    }
    return waiting;
  }

  private Outcome reload() {
    synchronized (this) {
      waiting = null;
    }
    try {
      String summary = "reloaded; " + plc.reload(file.get());
      status.setDetail(summary);
      LOG.info("{}", summary);
      return Outcome.ACCEPTED;
    } catch (RuntimeException e) {
      String why = e instanceof ConfigException ? String.valueOf(e.getMessage()) : e.toString();
      if (!(e instanceof ConfigException)) {
        LOG.error("the reload failed", e);
      }
      status.setDetail("refused: " + why);
      return new Outcome(Outcome.Verdict.BAD_VALUE, why);
    }
  }
}
