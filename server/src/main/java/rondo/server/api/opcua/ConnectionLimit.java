package rondo.server.api.opcua;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.util.ReferenceCountUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.channel.messages.ErrorMessage;
import org.eclipse.milo.opcua.stack.core.channel.messages.TcpMessageEncoder;

/**
 * Answers the Hello of a connection beyond the limit with Bad_TcpServerTooBusy, and puts each of
 * the others under a {@link ConnectionWatch}.
 */
@ChannelHandler.Sharable
final class ConnectionLimit extends ChannelInboundHandlerAdapter {
  private static final long HELLO_PATIENCE_MS = 1000;

  private final Map<InetAddress, Integer> byAddress = new HashMap<>();
  private int total;

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // nothing more can be said to a client that is gone
  public void channelActive(ChannelHandlerContext context) {
    InetAddress address = ((InetSocketAddress) context.channel().remoteAddress()).getAddress();
    if (admit(address)) {
      context.channel().closeFuture().addListener(closed -> release(address));
      context.pipeline().addAfter(context.name(), null, new MessageLimit());
      context.pipeline().addAfter(context.name(), null, new ConnectionWatch());
      context.fireChannelActive();
      context.pipeline().remove(this);
    } else {
      context.executor().schedule(() -> context.close(), HELLO_PATIENCE_MS, TimeUnit.MILLISECONDS);
    }
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object hello) throws UaException {
    ReferenceCountUtil.release(hello);
    ByteBuf refusal =
        TcpMessageEncoder.encode(
            new ErrorMessage(StatusCodes.Bad_TcpServerTooBusy, "too many connections"));
    context.writeAndFlush(refusal).addListener(ChannelFutureListener.CLOSE);
  }

  private synchronized boolean admit(InetAddress address) {
    if (total >= ServerLimits.CONNECTIONS
        || byAddress.getOrDefault(address, 0) >= ServerLimits.CONNECTIONS_PER_ADDRESS) {
      return false;
    }
    total++;
    byAddress.merge(address, 1, Integer::sum);
    return true;
  }

  private synchronized void release(InetAddress address) {
    total--;
    byAddress.computeIfPresent(address, (unused, count) -> count == 1 ? null : count - 1);
  }
}
