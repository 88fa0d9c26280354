package rondo.sim;

import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.util.ReferenceCountUtil;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import rondo.config.Key;
import rondo.config.Node;
import rondo.config.Records;

/** The network between the plant and its clients, in any protocol. It can be slow, or cut. */
@SuppressWarnings("FutureReturnValueIgnored") // nothing waits for a close or a late reply
final class NetworkFaults {
  private static final int MAX_HELD_REPLIES = 1000;

  private enum State {
    OK,
    DROPPED
  }

  private record Slow(@Key(above = 0, max = 3600) Duration delay) {}

  private final Set<Channel> connections = ConcurrentHashMap.newKeySet();
  private volatile boolean dropped;
  private volatile long delayNs;
  private volatile boolean holdsReplies = true;

  /** Checks a fault of the link, and gives what starts it in place of any earlier one. */
  Runnable fault(Node fault) {
    if (fault instanceof Node.Scalar) {
      boolean drop = Records.read(fault, State.class) == State.DROPPED;
      return () -> set(drop, 0);
    }
    long lateNs = Records.read(fault, Slow.class).delay().toNanos();
    return () -> set(false, lateNs);
  }

  private synchronized void set(boolean drop, long lateNs) {
    dropped = drop;
    delayNs = lateNs;
    if (drop) {
      // Closing takes a moment, but a connection that is no longer listed is already deaf.
      connections.forEach(Channel::close);
      connections.clear();
    }
  }

  private synchronized boolean admit(Channel connection) {
    return !dropped && connections.add(connection);
  }

  long delayNs() {
    return delayNs;
  }

  /** In lock-step no reply is held: the server is told the delay, and works out what it means. */
  void holdReplies(boolean hold) {
    holdsReplies = hold;
  }

  /** To go first in the pipeline of one connection. */
  ChannelHandler newEnd() {
    return new End();
  }

  private final class End extends ChannelDuplexHandler {
    private final Deque<Runnable> held = new ArrayDeque<>();

    @Override
    public void channelActive(ChannelHandlerContext context) {
      if (admit(context.channel())) {
        context.channel().closeFuture().addListener(any -> connections.remove(context.channel()));
        context.fireChannelActive();
      } else {
        context.close();
      }
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object bytes) {
      if (connections.contains(context.channel()) && held.size() < MAX_HELD_REPLIES) {
        context.fireChannelRead(bytes);
      } else {
        ReferenceCountUtil.release(bytes);
        context.close();
      }
    }

    /** Each timer lets the oldest reply go, so a change of delay keeps them in order. */
    @Override
    public void write(ChannelHandlerContext context, Object bytes, ChannelPromise promise) {
      long lateNs = holdsReplies ? delayNs : 0;
      if (lateNs == 0 && held.isEmpty()) {
        context.write(bytes, promise);
      } else {
        held.add(() -> context.writeAndFlush(bytes, promise));
        context.executor().schedule(() -> held.remove().run(), lateNs, TimeUnit.NANOSECONDS);
      }
    }
  }
}
