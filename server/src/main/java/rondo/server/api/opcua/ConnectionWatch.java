package rondo.server.api.opcua;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.handler.timeout.IdleStateEvent;
import io.netty.handler.timeout.IdleStateHandler;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import org.eclipse.milo.opcua.stack.transport.server.uasc.UascServerSymmetricHandler;

/** Closes a connection that does nothing, and holds up one that does not take its responses. */
@SuppressWarnings("FutureReturnValueIgnored") // nothing more can be said to a client that is gone
final class ConnectionWatch extends IdleStateHandler {
  private static final int OPEN_WITHIN_S = 10;

  /** Longer than a session can be silent and live. */
  private static final int SILENT_FOR_S = 150;

  private static final int UNSENT_BYTES = 4 << 20;

  ConnectionWatch() {
    super(SILENT_FOR_S, 0, 0);
  }

  @Override
  public void channelActive(ChannelHandlerContext context) throws Exception {
    context
        .channel()
        .config()
        .setWriteBufferWaterMark(new WriteBufferWaterMark(UNSENT_BYTES / 2, UNSENT_BYTES));
    Runnable closeUnlessOpen =
        () -> {
          // Milo adds this handler once a secure channel is open.
          if (context.pipeline().get(UascServerSymmetricHandler.class) == null) {
            context.close();
          }
        };
    ScheduledFuture<?> deadline =
        context.executor().schedule(closeUnlessOpen, OPEN_WITHIN_S, TimeUnit.SECONDS);
    context.channel().closeFuture().addListener(closed -> deadline.cancel(false));
    super.channelActive(context);
  }

  @Override
  protected void channelIdle(ChannelHandlerContext context, IdleStateEvent silence) {
    context.close();
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext context) {
    context.channel().config().setAutoRead(context.channel().isWritable());
    context.fireChannelWritabilityChanged();
  }
}
