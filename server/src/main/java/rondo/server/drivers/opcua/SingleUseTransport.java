package rondo.server.drivers.opcua;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.InetSocketAddress;
import java.nio.channels.ClosedChannelException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.structured.CloseSecureChannelRequest;
import org.eclipse.milo.opcua.stack.core.types.structured.RequestHeader;
import org.eclipse.milo.opcua.stack.core.util.Unit;
import org.eclipse.milo.opcua.stack.transport.client.AbstractUascClientTransport;
import org.eclipse.milo.opcua.stack.transport.client.ClientApplicationContext;
import org.eclipse.milo.opcua.stack.transport.client.tcp.OpcTcpClientTransportConfig;
import org.eclipse.milo.opcua.stack.transport.client.uasc.ClientSecureChannel;
import org.eclipse.milo.opcua.stack.transport.client.uasc.InboundUascResponseHandler.DelegatingUascResponseHandler;
import org.eclipse.milo.opcua.stack.transport.client.uasc.UascClientAcknowledgeHandler;
import org.jspecify.annotations.Nullable;

/**
 * One TCP connection, to the configured address, that is never made again. Milo's own transport
 * holds requests while it reconnects, and so could deliver a write that was given up long before.
 */
@SuppressWarnings("FutureReturnValueIgnored") // failures arrive through the handshake
final class SingleUseTransport extends AbstractUascClientTransport {
  /** Not Milo's shared thread, where a busy SCADA client could hold up the plant's traffic. */
  private static final EventLoopGroup THREAD =
      new NioEventLoopGroup(1, new DefaultThreadFactory("opcua-field", true));

  private final InetSocketAddress address;
  private final OpcTcpClientTransportConfig settings;
  private final CompletableFuture<ClientSecureChannel> handshake = new CompletableFuture<>();
  private volatile @Nullable Channel socket;

  /** What is done on the connection before Milo gets it. */
  volatile Supplier<CompletableFuture<?>> first = () -> CompletableFuture.completedFuture(null);

  SingleUseTransport(InetSocketAddress address, Duration connectTimeout) {
    this(
        address,
        OpcTcpClientTransportConfig.newBuilder()
            .setEventLoop(THREAD)
            .setConnectTimeout(UInteger.valueOf(connectTimeout.toMillis()))
            .setAcknowledgeTimeout(UInteger.valueOf(connectTimeout.toMillis()))
            .build());
  }

  private SingleUseTransport(InetSocketAddress address, OpcTcpClientTransportConfig settings) {
    super(settings);
    this.address = address;
    this.settings = settings;
  }

  @Override
  public OpcTcpClientTransportConfig getConfig() {
    return settings;
  }

  @Override
  public CompletableFuture<Unit> connect(ClientApplicationContext application) {
    ChannelFuture connecting =
        new Bootstrap()
            .group(THREAD)
            .channel(NioSocketChannel.class)
            .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, settings.getConnectTimeout().intValue())
            // On closing, reset: the kernel must not go on retransmitting a write.
            .option(ChannelOption.SO_LINGER, 0)
            .handler(
                new ChannelInitializer<>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    channel
                        .pipeline()
                        .addLast(
                            new DelegatingUascResponseHandler(SingleUseTransport.this),
                            new UascClientAcknowledgeHandler(
                                settings, application, requestId::getAndIncrement, handshake));
                  }
                })
            .connect(address);
    socket = connecting.channel();
    connecting.addListener(
        attempt -> {
          if (attempt.isSuccess()) {
            connecting
                .channel()
                .closeFuture()
                .addListener(
                    closed -> handshake.completeExceptionally(new ClosedChannelException()));
          } else {
            handshake.completeExceptionally(attempt.cause());
          }
        });
    return handshake
        .thenComposeAsync(secure -> first.get(), settings.getExecutor())
        .thenApply(done -> Unit.VALUE);
  }

  @Override
  protected CompletableFuture<Channel> getChannel() {
    return handshake.thenApply(ClientSecureChannel::getChannel);
  }

  /** Says goodbye, and then hangs up. */
  @Override
  public CompletableFuture<Unit> disconnect() {
    Channel channel = socket;
    if (channel != null && channel.isActive()) {
      var header =
          new RequestHeader(
              NodeId.NULL_VALUE,
              DateTime.NULL_VALUE,
              UInteger.MIN,
              UInteger.MIN,
              null,
              UInteger.MIN,
              null);
      channel.pipeline().fireUserEventTriggered(new CloseSecureChannelRequest(header));
      channel.close();
    }
    return CompletableFuture.completedFuture(Unit.VALUE);
  }

  /** When this returns, nothing more can leave. */
  void reset() {
    Channel channel = socket;
    if (channel != null) {
      channel.close().awaitUninterruptibly();
    }
  }
}
