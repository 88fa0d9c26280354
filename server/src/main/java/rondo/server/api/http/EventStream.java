package rondo.server.api.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.DefaultHttpContent;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import rondo.server.platform.time.AgentThread;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.command.Caller;
import rondo.server.runtime.command.Role;
import rondo.server.runtime.tag.Sample;
import rondo.server.runtime.tag.Tag;
import rondo.server.services.scada.ScadaServices;

/**
 * {@code /api/stream}: server-sent events, four times a second. Its own thread looks at the tags
 * once for all browsers. One that cannot keep up is skipped, and later sent the whole present
 * state, so it holds up nobody and costs one message of memory.
 */
@SuppressWarnings("FutureReturnValueIgnored") // a failed write closes its channel
final class EventStream implements AutoCloseable {
  private static final long EVERY_NS = 250_000_000;
  private static final int MAX_CLIENTS = 50;
  private static final int MAX_SKIPPED = 240;

  private static final class Client {
    final Channel channel;
    final Supplier<Caller> caller;
    boolean described;
    int skipped = 1;

    Client(Channel channel, Supplier<Caller> caller) {
      this.channel = channel;
      this.caller = caller;
    }
  }

  private final ScadaServices scada;
  private final List<Client> clients = new CopyOnWriteArrayList<>();
  private final AtomicBoolean reloaded = new AtomicBoolean(true);
  private final AgentThread thread;

  // Only its own thread uses these.
  private Map<Tag, Sample> sent = Map.of();
  private String description = "";
  private String alarms = "";

  EventStream(ScadaServices scada, Clock realTime) {
    this.scada = scada;
    thread = AgentThread.every("web-feed", realTime, EVERY_NS, this::send);
  }

  void addTo(Routes routes) {
    routes.get(
        "/api/description", Role.VIEWER, request -> Reply.json(200, Description.of(scada.plc())));
    routes.get(
        "/api/stream",
        Role.VIEWER,
        request -> {
          if (clients.size() >= MAX_CLIENTS) {
            throw new Refusal(503, "at most " + MAX_CLIENTS + " streams can be open at once");
          }
          return Reply.stream(
              "text/event-stream", channel -> clients.add(new Client(channel, request.identity())));
        });
  }

  void follow() {
    reloaded.set(true);
  }

  private void send() {
    clients.removeIf(client -> !client.channel.isActive());
    if (clients.isEmpty()) {
      return;
    }
    if (reloaded.getAndSet(false)) {
      description = event("description", Description.of(scada.plc()));
      clients.forEach(client -> client.described = false);
    }
    var present = new HashMap<Tag, Sample>();
    scada.plc().table().all().forEach(tag -> present.put(tag, tag.sample()));
    String newAlarms = event("alarms", Json.of(scada.alarms().retained()));
    String changes =
        (newAlarms.equals(alarms) ? "" : newAlarms)
            + values(
                present.values().stream()
                    .filter(sample -> differs(sample, sent.get(sample.tag())))
                    .toList());
    sent = present;
    alarms = newAlarms;
    for (Client client : clients) {
      if (!client.caller.get().role().covers(Role.VIEWER) || client.skipped > MAX_SKIPPED) {
        client.channel.close();
      } else if (!client.channel.isWritable()) {
        client.skipped++;
      } else {
        String text =
            client.described && client.skipped == 0
                ? changes
                : (client.described ? "" : description) + values(present.values()) + alarms;
        client.channel.writeAndFlush(
            new DefaultHttpContent(Unpooled.wrappedBuffer(text.getBytes(UTF_8))));
        client.described = true;
        client.skipped = 0;
      }
    }
  }

  private static boolean differs(Sample now, @Nullable Sample before) {
    return before == null
        || Double.compare(now.value(), before.value()) != 0
        || !Objects.equals(now.detail(), before.detail())
        || !now.problem().equals(before.problem());
  }

  private String values(Collection<Sample> samples) {
    ObjectNode json = Json.object().put("time", scada.plc().clock().epochMillis());
    ObjectNode values = json.putObject("values");
    samples.forEach(sample -> values.set(sample.tag().path(), Json.of(sample)));
    return event("values", json);
  }

  private static String event(String name, JsonNode data) {
    return "event: " + name + "\ndata: " + data + "\n\n";
  }

  @Override
  public void close() {
    thread.close();
  }
}
