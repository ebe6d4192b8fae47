package io.qcc.store.wire;

import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import org.jspecify.annotations.Nullable;

/** Puts frames together from what has arrived, and never waits. Confined to one thread. */
public final class FrameReader {
  private static final int BUFFER_BYTES = 1 << 14;
  private static final Frame.Kind[] KINDS = Frame.Kind.values();

  private final SocketChannel channel;
  private final int maxBytes;

  /** Ready to be read from. It is small, since the JDK keeps a direct buffer of the same size. */
  private final ByteBuffer arrived = ByteBuffer.allocate(BUFFER_BYTES).flip();

  /** The frame whose header has come, and whose body has come as far as {@link #filled}. */
  private @Nullable Frame partial;

  private int filled;

  public FrameReader(SocketChannel channel, int maxBytes) {
    this.channel = channel;
    this.maxBytes = maxBytes;
  }

  /** Returns the next frame, or null if it has not all arrived. */
  public @Nullable Frame poll() throws IOException {
    while (true) {
      if (partial == null && arrived.remaining() >= Frame.HEADER_BYTES) {
        partial = readHeader();
        filled = 0;
      }
      Frame frame = partial;
      if (frame != null) {
        int count = Math.min(arrived.remaining(), frame.body.length - filled);
        arrived.get(frame.body, filled, count);
        filled += count;
        if (filled == frame.body.length) {
          partial = null;
          return frame;
        }
      }
      int count = channel.read(arrived.compact());
      arrived.flip();
      if (count < 0) {
        throw new EOFException("The other side has closed the socket");
      } else if (count == 0) {
        return null;
      }
    }
  }

  private Frame readHeader() throws ProtocolException {
    int kind = arrived.get();
    int length = arrived.getInt();
    if (kind < 0 || kind >= KINDS.length || length < 0 || length > maxBytes) {
      throw new ProtocolException("The other side has sent something that is no message of QCC");
    }
    return new Frame(KINDS[kind], new byte[length]);
  }
}
