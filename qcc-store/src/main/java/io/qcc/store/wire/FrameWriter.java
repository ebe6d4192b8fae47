package io.qcc.store.wire;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.ArrayDeque;
import java.util.Queue;

/** Gathers frames, and writes as much as the socket takes without waiting. Not thread-safe. */
public final class FrameWriter {
  private static final int BUFFER_BYTES = 1 << 16;

  private final SocketChannel channel;

  /** Ready to be added to. Its bytes come before those of the {@link #overflow}. */
  private final ByteBuffer buffer = ByteBuffer.allocate(BUFFER_BYTES);

  private final Queue<ByteBuffer> overflow = new ArrayDeque<>();

  public FrameWriter(SocketChannel channel) {
    this.channel = channel;
  }

  /** Adds a whole frame, or nothing if the heap is full. */
  public void add(Frame frame) {
    int length = Frame.HEADER_BYTES + frame.body.length;
    if (overflow.isEmpty() && length <= buffer.remaining()) {
      put(frame, buffer);
    } else {
      overflow.add(put(frame, ByteBuffer.allocate(length)).flip());
    }
  }

  /** Whether it should be emptied before more is added. */
  public boolean isFull() {
    return !overflow.isEmpty();
  }

  public boolean isEmpty() {
    return buffer.position() == 0 && overflow.isEmpty();
  }

  /** Returns how many bytes the socket has taken, which is 0 if it has no room. */
  public int writeSome() throws IOException {
    while (!overflow.isEmpty() && buffer.hasRemaining()) {
      ByteBuffer next = overflow.element();
      int count = Math.min(next.remaining(), buffer.remaining());
      buffer.put(next.slice(next.position(), count));
      if (!next.position(next.position() + count).hasRemaining()) {
        overflow.remove();
      }
    }
    try {
      return channel.write(buffer.flip());
    } finally {
      buffer.compact();
    }
  }

  private static ByteBuffer put(Frame frame, ByteBuffer into) {
    return into.put(frame.kind.code()).putInt(frame.body.length).put(frame.body);
  }
}
