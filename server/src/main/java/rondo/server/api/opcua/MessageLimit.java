package rondo.server.api.opcua;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.util.AttributeKey;
import java.util.List;
import org.eclipse.milo.opcua.sdk.server.Session;
import org.eclipse.milo.opcua.stack.core.channel.EncodingLimits;
import org.eclipse.milo.opcua.stack.transport.server.ServiceRequestContext;

/** Learns from a client's Hello how large a response it takes (Part 6, 7.1.2.3). */
final class MessageLimit extends ByteToMessageDecoder {
  /** What it stated, and what it may expect if it stated nothing. */
  private record Limits(long statedBytes, long usualBytes) {}

  private static final AttributeKey<Limits> LIMITS = AttributeKey.valueOf("rondo-message-limit");
  private static final int HELLO_BYTES = 28;

  /** A chunk's headers, padding and signature, and a response's own header. */
  private static final int CHUNK_OVERHEAD_BYTES = 128;

  private static final int HEADER_BYTES = 64;

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf hello, List<Object> unused) {
    if (hello.readableBytes() < HELLO_BYTES) {
      return;
    }
    int at = hello.readerIndex();
    long receiveChunk =
        Math.min(hello.getUnsignedIntLE(at + 12), EncodingLimits.DEFAULT_MAX_CHUNK_SIZE);
    long sendChunk = Math.min(hello.getUnsignedIntLE(at + 16), receiveChunk);
    long stated =
        payload(hello.getUnsignedIntLE(at + 20), hello.getUnsignedIntLE(at + 24), receiveChunk);
    // Some clients hold responses to the limits that the server gives them for requests.
    long usual =
        payload(
            EncodingLimits.DEFAULT_MAX_MESSAGE_SIZE,
            EncodingLimits.DEFAULT_MAX_CHUNK_COUNT,
            sendChunk);
    context.channel().attr(LIMITS).set(new Limits(stated, usual));
    context.pipeline().remove(this); // which hands the Hello on, unread
  }

  /** Some clients count the chunks' overhead as part of the message. */
  private static long payload(long messageBytes, long chunks, long chunkBytes) {
    long size = Math.max(chunkBytes, 2 * CHUNK_OVERHEAD_BYTES);
    long gross = Math.min(orAny(messageBytes), orAny(chunks) * size);
    return gross - (gross + size - 1) / size * CHUNK_OVERHEAD_BYTES;
  }

  private static long orAny(long limit) {
    return limit == 0 ? Integer.MAX_VALUE : limit;
  }

  static long stated(ServiceRequestContext context) {
    return context.getChannel().attr(LIMITS).get().statedBytes();
  }

  /** The largest response that the client said it takes, in its Hello or for its session. */
  static long stated(ServiceRequestContext context, Session session) {
    return Math.min(stated(context), orAny(session.getMaxResponseMessageSize().longValue()));
  }

  /** The room for the results of a response that can be split. */
  static int room(ServiceRequestContext context, Session session) {
    long usual = context.getChannel().attr(LIMITS).get().usualBytes();
    return (int) Math.min(usual, stated(context, session)) - HEADER_BYTES;
  }
}
