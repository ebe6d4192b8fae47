package io.qcc.store.listener;

import io.qcc.store.failure.InvalidStateException;
import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.wire.Frame;
import io.qcc.store.wire.FrameWriter;
import java.io.IOException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.concurrent.TimeUnit;

/**
 * Sends replies to one client, and decides how long to wait for it. Confined to its handler.
 *
 * <p>A result or a backup holds a snapshot while it is sent. Each starts with the full patience.
 * Waiting for the client uses it up, and each byte that the client takes gives a microsecond back.
 * So a client must take about 1 MB a second in the long run, and cannot hold on by a trickle.
 */
final class Replies {
  private static final long NANOS_PER_BYTE = 1000;

  private final FrameWriter writer;
  private final Selector selector;
  private final SocketChannel channel;
  private final Quotas quotas;
  private long patienceNanos;

  /** The selector must be woken when the channel is closed. */
  Replies(SocketChannel channel, Selector selector, Quotas quotas) throws IOException {
    this.writer = new FrameWriter(channel);
    this.selector = selector;
    this.channel = channel;
    this.quotas = quotas;
    channel.register(selector, SelectionKey.OP_WRITE);
  }

  /** Starts a reply, with the full patience. */
  void start() {
    patienceNanos = quotas.patience().toNanos();
  }

  /**
   * Sends a part of a reply, now or with later ones.
   *
   * @throws InvalidStateException if the patience runs out. The frame is then still sent later
   */
  void send(Frame frame) throws IOException {
    writer.add(frame);
    if (writer.isFull()) {
      flush();
    }
  }

  /** Ends a reply, and throws as {@link #send} does. */
  void flush() throws IOException {
    while (!writer.isEmpty()) {
      int count = writer.writeSome();
      patienceNanos = Math.min(patienceNanos + count * NANOS_PER_BYTE, quotas.patience().toNanos());
      if (count == 0) {
        if (patienceNanos <= 0) {
          throw Obstacle.CLIENT_TOO_SLOW.of(
              "The store has given up, since its reply was read too slowly, and it waits at most "
                  + quotas.patience().toSeconds()
                  + " s: send the output to a file, and read it there");
        }
        long before = System.nanoTime();
        awaitRoom(TimeUnit.NANOSECONDS.toMillis(patienceNanos) + 1);
        patienceNanos -= System.nanoTime() - before;
      }
    }
  }

  /** Adds the last frame of a reply, for one of the two ways of flushing to send. */
  void add(Frame frame) {
    writer.add(frame);
  }

  /** Ends a reply, however long that takes. Nothing of the store may be held meanwhile. */
  void flushHoldingNothing() throws IOException {
    while (!writer.isEmpty()) {
      if (writer.writeSome() == 0) {
        awaitRoom(0);
      }
    }
  }

  private void awaitRoom(long millis) throws IOException {
    Thread.interrupted(); // Or else the selector would never wait again.
    if (channel.isOpen()) {
      selector.select(ready -> {}, millis);
    }
  }
}
