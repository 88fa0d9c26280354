package rondo.server.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpServerKeepAliveHandler;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.netty.handler.timeout.ReadTimeoutHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.concurrent.TimeUnit;
import rondo.server.plc.Address;
import rondo.server.plc.Plc;
import rondo.server.security.Role;
import rondo.server.time.Clock;

/** The running HTTP server. */
public final class WebEndpoint implements AutoCloseable {
  private static final int MAX_BODY_BYTES = 64 << 10;
  private static final int IDLE_SECONDS = 120;

  private final EventLoopGroup thread =
      new NioEventLoopGroup(1, new DefaultThreadFactory("http", true));
  private final Plc plc;
  private final Metrics metrics;

  public WebEndpoint(Plc plc, Address address, Clock realTime) {
    this.plc = plc;
    metrics = new Metrics(plc, realTime);
    ChannelFuture bound =
        new ServerBootstrap()
            .group(thread)
            .channel(NioServerSocketChannel.class)
            .childHandler(
                new ChannelInitializer<SocketChannel>() {
                  @Override
                  protected void initChannel(SocketChannel channel) {
                    channel
                        .pipeline()
                        .addLast(
                            new ReadTimeoutHandler(IDLE_SECONDS),
                            new HttpServerCodec(),
                            new HttpServerKeepAliveHandler(),
                            new HttpObjectAggregator(MAX_BODY_BYTES),
                            new Requests());
                  }
                })
            .bind(address.bind(), address.port())
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      close();
      throw address.unavailable(String.valueOf(bound.cause().getMessage()));
    }
  }

  private Reply answer(FullHttpRequest request) {
    if (request.decoderResult().isFailure()) {
      return Reply.text(400, "Not a valid HTTP request.");
    }
    if (!request.method().equals(HttpMethod.GET) && !request.method().equals(HttpMethod.HEAD)) {
      return Reply.text(405, "Only GET and HEAD are served.");
    }
    boolean mayRead = plc.config().anonymousAt(plc.config().web()).role().covers(Role.VIEWER);
    return switch (new QueryStringDecoder(request.uri()).rawPath()) {
      case "/" -> Reply.text(200, "Rondo. See /health and /metrics.");
      case "/health" -> Health.of(plc, mayRead);
      case "/metrics" -> mayRead ? metrics.scrape() : Reply.text(403, "Anonymous reading is off.");
      default -> Reply.text(404, "No such page. See /health and /metrics.");
    };
  }

  @Override
  public void close() {
    thread.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
    metrics.close();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // nothing more can be said to a client that is gone
  private final class Requests extends SimpleChannelInboundHandler<FullHttpRequest> {
    @Override
    protected void channelRead0(ChannelHandlerContext context, FullHttpRequest request) {
      Reply reply = answer(request);
      var response =
          new DefaultFullHttpResponse(
              HttpVersion.HTTP_1_1,
              HttpResponseStatus.valueOf(reply.status()),
              Unpooled.copiedBuffer(reply.body(), UTF_8));
      response
          .headers()
          .set(HttpHeaderNames.CONTENT_TYPE, reply.contentType())
          .set(HttpHeaderNames.CACHE_CONTROL, "no-store");
      HttpUtil.setContentLength(response, response.content().readableBytes());
      HttpUtil.setKeepAlive(
          response, request.decoderResult().isSuccess() && HttpUtil.isKeepAlive(request));
      context.writeAndFlush(response);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      context.close();
    }
  }
}
