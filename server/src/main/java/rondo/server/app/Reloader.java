package rondo.server.app;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import rondo.config.ConfigException;
import rondo.server.platform.time.AgentThread;
import rondo.server.runtime.command.Outcome;
import rondo.server.runtime.loop.Sandbox;
import rondo.server.runtime.plc.Plc;
import rondo.server.runtime.plc.WriteRules;
import rondo.server.runtime.tag.Tag;
import rondo.server.runtime.tag.TagSpec;

/** The command {@code Server.Reload}: reads the configuration again, on a thread of its own. */
final class Reloader {
  private static final Logger LOG = LoggerFactory.getLogger(Reloader.class);

  /** A caller that waits takes up one of a protocol's few workers. */
  private static final long PATIENCE_SECONDS = 20;

  private static final Outcome UNDER_WAY =
      Outcome.ofDelivery("the reload is still under way; see Server.ReloadStatus");

  final Tag command;
  private final Supplier<String> reload;
  private final Tag status;
  private final CompletableFuture<Boolean> opened = new CompletableFuture<>();
  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(task -> AgentThread.daemon("reload", task));
  private @Nullable CompletableFuture<Outcome> waiting;

  /** {@code reload} does it and says what it did, or throws {@link ConfigException}. */
  Reloader(Plc plc, Supplier<String> reload) {
    this.reload = reload;
    command =
        plc.table()
            .add("Server.Reload", TagSpec.Type.BOOLEAN, "Write true to read server.yaml again");

    status = plc.table().add("Server.ReloadStatus", TagSpec.Type.TEXT, "How the last reload went");

    status.setDetail("as started");
    plc.writeTable().allow(command, WriteRules.reload(command, this::ask));
  }

  /** Lets reloads go ahead, once everything that must follow them has started. */
  void open() {
    opened.complete(true);
  }

  /** Requests share a reload that has yet to read the file, so no queue can grow. */
  private synchronized CompletableFuture<Outcome> ask() {
    if (waiting == null) {
      waiting = opened.thenApplyAsync(unused -> reload(), thread);
    }
    return waiting.copy().completeOnTimeout(UNDER_WAY, PATIENCE_SECONDS, TimeUnit.SECONDS);
  }

  private Outcome reload() {
    synchronized (this) {
      waiting = null;
    }
    try {
      String summary = "reloaded; " + reload.get();
      status.setDetail(summary);
      LOG.info("{}", summary);
      return Outcome.ACCEPTED;
    } catch (RuntimeException e) {
      boolean explained = e instanceof ConfigException || e instanceof Sandbox.Failure;
      String why = explained ? String.valueOf(e.getMessage()) : e.toString();
      if (!(e instanceof ConfigException)) {
        LOG.error("the reload failed", e);
      }
      status.setDetail("refused: " + why);
      return new Outcome(Outcome.Verdict.BAD_VALUE, why);
    }
  }
}
