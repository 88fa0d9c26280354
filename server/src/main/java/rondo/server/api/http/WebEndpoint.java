package rondo.server.api.http;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpServerKeepAliveHandler;
import io.netty.handler.flow.FlowControlHandler;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.timeout.ReadTimeoutHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;
import rondo.config.ConfigException;
import rondo.server.api.Address;
import rondo.server.platform.pki.ServerIdentity;
import rondo.server.platform.time.Clock;
import rondo.server.runtime.command.Role;
import rondo.server.runtime.plc.Part;
import rondo.server.runtime.plc.ServerConfig;
import rondo.server.services.scada.ScadaServices;

/** The running HTTP server. */
public final class WebEndpoint implements Part {
  private static final int MAX_BODY_BYTES = 64 << 10;
  private static final int MAX_CONNECTIONS = 200;
  private static final int IDLE_SECONDS = 120;
  private static final int TURNED_AWAY_SECONDS = 1;
  private static final int WORKERS = 8;
  private static final int MAX_WAITING = 64;

  private final EventLoopGroup thread =
      new NioEventLoopGroup(1, new DefaultThreadFactory("http", true));
  private final ChannelGroup admitted = new DefaultChannelGroup(thread.next());
  private final ExecutorService workers =
      new ThreadPoolExecutor(
          WORKERS,
          WORKERS,
          0,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(MAX_WAITING),
          new DefaultThreadFactory("http-worker", true));
  private final Metrics metrics;
  private final EventStream stream;
  private final Routes routes;
  private final @Nullable SslContext tls;

  /** With an identity it speaks only TLS. Only a demo has a simulator to steer. */
  public WebEndpoint(
      ScadaServices scada,
      BooleanSupplier alive,
      Address address,
      @Nullable ServerIdentity identity,
      @Nullable Simulated simulated,
      Clock realTime) {
    tls = identity == null ? null : tls(identity);
    metrics = new Metrics(scada, alive, realTime);
    stream = new EventStream(scada, realTime);
    routes = routes(scada, alive, new Sessions(realTime, tls != null), simulated);
    ChannelFuture bound =
        new ServerBootstrap()
            .group(thread)
            .channel(NioServerSocketChannel.class)
            .childHandler(
                new ChannelInitializer<SocketChannel>() {
                  @Override
                  protected void initChannel(SocketChannel channel) {
                    accept(channel);
                  }
                })
            .bind(address.bind(), address.port())
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      close();
      throw address.unavailable(String.valueOf(bound.cause().getMessage()));
    }
  }

  private Routes routes(
      ScadaServices scada,
      BooleanSupplier alive,
      Sessions sessions,
      @Nullable Simulated simulated) {
    ServerConfig config = scada.plc().config();
    var routes =
        new Routes(
            new Authenticator(
                scada.logins(),
                sessions,
                config.anonymousAt(config.web()),
                Address.advertised(config.web())));
    new Page(scada.logins(), sessions, simulated != null).addTo(routes);
    routes.get(
        "/health",
        Role.NONE,
        request ->
            Health.of(
                scada.plc(), alive.getAsBoolean(), request.caller().role().covers(Role.VIEWER)));
    routes.get("/metrics", Role.VIEWER, request -> metrics.scrape());
    var api = new Api(scada);
    api.addTo(routes);
    new HistoryApi(scada).addTo(routes);
    stream.addTo(routes);
    if (simulated != null) {
      new DemoApi(scada, simulated).addTo(routes, api);
    }
    return routes;
  }

  private static SslContext tls(ServerIdentity identity) {
    try {
      return SslContextBuilder.forServer(identity.key(), identity.chain())
          .protocols("TLSv1.3", "TLSv1.2")
          .build();
    } catch (SSLException e) {
      throw new ConfigException("web.certificate", "cannot be used: " + e.getMessage());
    }
  }

  private void accept(SocketChannel channel) {
    boolean hasRoom = admitted.size() < MAX_CONNECTIONS && admitted.add(channel);
    if (tls != null) {
      channel.pipeline().addLast(tls.newHandler(channel.alloc()));
    }
    channel
        .pipeline()
        .addLast(
            new HttpServerCodec(),
            new HttpServerKeepAliveHandler(),
            new HttpObjectAggregator(MAX_BODY_BYTES),
            new FlowControlHandler(),
            new ReadTimeoutHandler(hasRoom ? IDLE_SECONDS : TURNED_AWAY_SECONDS),
            new Connection(routes, workers, hasRoom));
  }

  @Override
  public void follow() {
    metrics.follow();
    stream.follow();
  }

  @Override
  public void close() {
    thread.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
    workers.shutdown();
    stream.close();
    metrics.close();
  }
}
