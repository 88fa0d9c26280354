package rondo.server.api.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.timeout.ReadTimeoutHandler;
import java.net.InetSocketAddress;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;

/**
 * One client. Its requests go to the workers one at a time, and the next is not read until the last
 * is answered, so that a client which does not read costs one reply.
 */
@SuppressWarnings("FutureReturnValueIgnored") // nothing more can be said to a client that is gone
final class Connection extends ChannelInboundHandlerAdapter {
  private static final Reply BUSY =
      Reply.verdict(503, "the server is busy").with("Retry-After", "1");

  private final Routes routes;
  private final Executor workers;
  private final boolean admitted;
  private boolean streaming;

  Connection(Routes routes, Executor workers, boolean admitted) {
    this.routes = routes;
    this.workers = workers;
    this.admitted = admitted;
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    var request = (FullHttpRequest) message;
    if (streaming) {
      request.release();
      return;
    }
    String address =
        ((InetSocketAddress) context.channel().remoteAddress()).getAddress().getHostAddress();
    context.channel().config().setAutoRead(false);
    try {
      if (admitted) {
        workers.execute(() -> send(context, request, routes.answer(request, address)));
      } else {
        send(context, request, BUSY);
      }
    } catch (RejectedExecutionException e) {
      send(context, request, BUSY);
    }
  }

  private void send(ChannelHandlerContext context, FullHttpRequest request, Reply reply) {
    Consumer<Channel> stream = request.method().equals(HttpMethod.HEAD) ? null : reply.stream();
    byte[] body = reply.body().getBytes(UTF_8);
    HttpResponseStatus status = HttpResponseStatus.valueOf(reply.status());
    HttpResponse response =
        stream != null
            ? new DefaultHttpResponse(HttpVersion.HTTP_1_1, status)
            : new DefaultFullHttpResponse(
                HttpVersion.HTTP_1_1, status, Unpooled.wrappedBuffer(body));
    response
        .headers()
        .set(HttpHeaderNames.CONTENT_TYPE, reply.contentType())
        .set(HttpHeaderNames.CACHE_CONTROL, "no-store")
        .set("X-Content-Type-Options", "nosniff");
    reply.headers().forEach(response.headers()::set);
    if (stream != null) {
      request.release();
      HttpUtil.setTransferEncodingChunked(response, true);
      context.writeAndFlush(response).addListener(sent -> handOver(context, stream));
      return;
    }
    HttpUtil.setContentLength(response, body.length);
    HttpUtil.setKeepAlive(
        response, admitted && request.decoderResult().isSuccess() && HttpUtil.isKeepAlive(request));
    request.release();
    context
        .writeAndFlush(response)
        .addListener(sent -> context.channel().config().setAutoRead(true));
  }

  /** From here on the client only listens. It is still read, to notice at once when it hangs up. */
  private void handOver(ChannelHandlerContext context, Consumer<Channel> stream) {
    if (context.channel().isActive()) {
      context.pipeline().remove(ReadTimeoutHandler.class);
      streaming = true;
      context.channel().config().setAutoRead(true);
      stream.accept(context.channel());
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    context.close();
  }
}
