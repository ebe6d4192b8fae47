package io.qcc.store.command;

import io.qcc.store.wire.Frame;
import io.qcc.store.wire.FrameReader;
import io.qcc.store.wire.FrameWriter;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Duration;

/**
 * The client's end of a store's socket. One thread uses it, and any may call {@link #cancel}.
 *
 * <p>Only the using thread touches the channel. A cancel sets a flag and wakes that thread, which
 * sends it at most once for each request. An interrupt counts as a cancel, and is kept.
 *
 * <p>A statement may take any time. But a greeting and the answer to a cancel come at once from a
 * service that runs, so for those the patience is limited.
 */
final class ServiceLink implements Closeable {
  private final SocketChannel channel;
  private final Selector selector;
  private final SelectionKey key;
  private final FrameReader reader;
  private final FrameWriter writer;
  private final Duration patience;

  private volatile boolean cancelWanted;

  /** Whether a request has been sent, and has not been cancelled. */
  private boolean cancellable;

  /** Takes over the channel. */
  ServiceLink(SocketChannel channel, Duration patience) throws IOException {
    this.channel = channel;
    this.patience = patience;
    this.selector = Selector.open();
    this.key = channel.register(selector, SelectionKey.OP_READ);
    this.reader = new FrameReader(channel, Frame.MAX_REPLY_BYTES);
    this.writer = new FrameWriter(channel);
  }

  /** Starts a request, which goes out once its reply is asked for. */
  void request(Frame request) {
    cancelWanted = false;
    cancellable = true;
    writer.add(request);
  }

  void cancel() {
    cancelWanted = true;
    selector.wakeup();
  }

  /** Waits for the next frame from the service. */
  Frame receive() throws IOException {
    boolean interrupted = false;
    long heardNanos = System.nanoTime();
    try {
      while (true) {
        interrupted |= Thread.interrupted();
        if (cancellable && (cancelWanted || interrupted)) {
          cancellable = false;
          heardNanos = System.nanoTime();
          writer.add(Frame.of(Frame.Kind.CANCEL));
        }
        if (!writer.isEmpty()) {
          writer.writeSome();
        }
        Frame frame = reader.poll();
        if (frame != null) {
          return frame;
        }
        Duration left = patience.minusNanos(System.nanoTime() - heardNanos);
        if (!cancellable && left.isNegative()) {
          throw new IOException("It has not answered for " + patience.toSeconds() + " s");
        }
        key.interestOps(SelectionKey.OP_READ | (writer.isEmpty() ? 0 : SelectionKey.OP_WRITE));
        selector.select(ready -> {}, cancellable ? 0 : left.toMillis() + 1);
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  boolean isOpen() {
    return channel.isOpen();
  }

  @Override
  public void close() throws IOException {
    try (channel) {
      selector.close();
    }
  }
}
