package io.qcc.store.listener;

import io.qcc.store.failure.InvalidStateException;
import io.qcc.store.wire.Failures;
import io.qcc.store.wire.Frame;
import io.qcc.store.wire.Frame.Kind;
import io.qcc.store.wire.FrameReader;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The service's end of one connection, and the thread that answers it.
 *
 * <p>It is <i>idle</i>, <i>busy</i> with a request, or <i>disconnected</i>, which is final. The
 * listener's thread does all the reading, in {@link #receive}, so a cancel or the client's death is
 * seen even while it is busy. Its own thread does all the writing, and alone touches the store.
 *
 * <ul>
 *   <li>At most one request runs and one waits. A client that sends more is disconnected.
 *   <li>Disconnecting cancels the one and drops the other, and wakes the thread wherever it waits
 *       for the client.
 *   <li>While the thread holds anything of the store, each of its waits for the client is limited.
 *   <li>However the thread ends, it rolls back and disconnects.
 * </ul>
 */
final class ClientHandler {
  final Thread thread = new Thread(null, this::serve, "qcc-client", 0, false);

  private final SocketChannel channel;
  private final FrameReader reader;
  private final Service service;
  private final Quotas quotas;
  private final Selector listening;

  // The thread sets these as it starts. It waits for room to write in the selector.
  private volatile @Nullable Selector writing;
  private volatile @Nullable Conversation conversation;

  // These are guarded by this. Only its own thread writes running, and so reads it freely.
  private @Nullable Request waiting;
  private @Nullable Request running;
  private boolean disconnected;

  /** The last request to arrive. Only the listener's thread uses it. */
  private @Nullable Request latest;

  ClientHandler(SocketChannel channel, Service service, Quotas quotas, Selector listening) {
    this.channel = channel;
    this.reader = new FrameReader(channel, Frame.MAX_REQUEST_BYTES);
    this.service = service;
    this.quotas = quotas;
    this.listening = listening;
    thread.setDaemon(true);
  }

  /** Takes what the client has sent, and throws if that is nonsense or the client has gone. */
  void receive() throws IOException {
    // Each frame is a request that must have room, or its one cancel. So the loop is short.
    for (Frame frame = reader.poll(); frame != null; frame = reader.poll()) {
      if (frame.kind != Kind.CANCEL) {
        latest = new Request(frame);
        offer(latest);
      } else if (latest != null && !latest.cancelled) {
        cancel(latest);
      } else {
        throw frame.malformed();
      }
    }
  }

  /** Ends the connection, and soon the thread. Any thread may call it, and more than once. */
  void disconnect() {
    // This comes first, or else the client could be told that it has cancelled its statement.
    Listener.closeQuietly(channel);
    synchronized (this) {
      disconnected = true;
      if (running != null) {
        cancel(running);
      }
      notifyAll();
    }
    // The descriptor is closed only when each selector has noticed. The thread sets its selector
    // before it looks at the channel, so it either sees that closed or is woken here.
    Selector own = writing;
    if (own != null) {
      own.wakeup();
    }
    listening.wakeup();
  }

  private synchronized void offer(Request request) throws IOException {
    if (waiting != null) {
      throw request.frame.malformed();
    }
    waiting = request;
    notifyAll();
  }

  /** Marks a request, so that it does not start, and stops it if it has. */
  private synchronized void cancel(Request request) {
    request.cancelled = true;
    // The lock keeps the next request from starting, which this must not stop.
    if (request == running && conversation != null) {
      conversation.cancel();
    }
  }

  private boolean isCancelled() {
    Request request = running;
    return request != null && request.cancelled;
  }

  private void serve() {
    try (Selector selector = Selector.open()) {
      writing = selector;
      Replies replies = new Replies(channel, selector, quotas);
      try (Conversation own = new Conversation(service, quotas, replies, this::isCancelled)) {
        conversation = own;
        replies.add(Frame.of(Kind.GREETING, Frame.VERSION));
        replies.flushHoldingNothing();
        for (Request request = next(own); request != null; request = next(own)) {
          answer(request.frame, own, replies);
        }
      }
    } catch (IOException | RuntimeException | Error e) {
      // The client has gone or has sent nonsense, or not even a failure could be sent. It learns
      // of that from the closed socket, and it is no concern of the service's.
    } finally {
      disconnect();
    }
  }

  private static void answer(Frame request, Conversation conversation, Replies replies)
      throws IOException {
    replies.start();
    try {
      conversation.run(request);
      replies.add(Frame.of(Kind.END, conversation.inTransaction()));
    } catch (ProtocolException nonsense) {
      throw nonsense;
    } catch (IOException | RuntimeException | Error e) {
      replies.add(Failures.toFrame(e, conversation.inTransaction()));
    }
    try {
      replies.flush();
    } catch (InvalidStateException tooSlow) {
      conversation.expire();
      replies.flushHoldingNothing();
    }
  }

  /** Returns the next request, or null once it is disconnected. */
  private @Nullable Request next(Conversation own) throws IOException {
    long nanos = own.nanosToWait();
    if (nanos <= 0 || !awaitRequest(nanos)) {
      own.expire();
      awaitRequest(Long.MAX_VALUE);
    }
    synchronized (this) {
      running = disconnected ? null : waiting;
      waiting = null;
      return running;
    }
  }

  /** Returns false if the time is up before there is a request or a disconnection. */
  private synchronized boolean awaitRequest(long nanos) {
    long start = System.nanoTime();
    while (waiting == null && !disconnected) {
      long left = nanos - (System.nanoTime() - start);
      if (left <= 0) {
        return false;
      }
      try {
        TimeUnit.NANOSECONDS.timedWait(this, left);
      } catch (InterruptedException stray) {
        // Only disconnecting ends this thread.
      }
    }
    return true;
  }
}
