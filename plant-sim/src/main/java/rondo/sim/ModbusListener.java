package rondo.sim;

import com.digitalpetri.modbus.ModbusTcpFrame;
import com.digitalpetri.modbus.tcp.ModbusTcpCodec;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.InetSocketAddress;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import rondo.config.ConfigException;

/** The Modbus TCP server. One thread serves every client, so requests never interleave. */
final class ModbusListener implements AutoCloseable {
  private final EventLoopGroup thread =
      new NioEventLoopGroup(1, new DefaultThreadFactory("modbus", true));
  private final int port;

  ModbusListener(PlantSetup setup) {
    PlantConfig.Modbus config = setup.config().modbus();
    var responder = new ModbusResponder(setup.registers(), config.unitId());
    NetworkFaults network = setup.simulation().network();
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
                        .addLast(network.newEnd(), new ModbusTcpCodec(), new Handler(responder));
                  }
                })
            .bind(config.bind(), config.port())
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      close();
      throw new ConfigException(
          "Modbus port " + config.port(),
          "cannot listen on %s (%s); stop whatever uses the port, or move it with --modbus-port"
              .formatted(
                  config.bind(),
                  Objects.requireNonNullElse(bound.cause().getMessage(), "unknown address")));
    }
    port = ((InetSocketAddress) bound.channel().localAddress()).getPort();
  }

  int port() {
    return port;
  }

  @Override
  public void close() {
    thread.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // a failed write reaches exceptionCaught
  private static final class Handler extends SimpleChannelInboundHandler<ModbusTcpFrame> {
    private final ModbusResponder responder;

    Handler(ModbusResponder responder) {
      this.responder = responder;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, ModbusTcpFrame request) {
      // Hang up on another protocol, and on a client that asks without reading the replies.
      if (request.header().protocolId() != 0 || !context.channel().isWritable()) {
        context.close();
      } else {
        context.writeAndFlush(responder.respond(request), context.voidPromise());
      }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      context.close();
    }
  }
}
