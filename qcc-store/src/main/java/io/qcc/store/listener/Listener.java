package io.qcc.store.listener;

import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.wire.Failures;
import io.qcc.store.wire.FrameWriter;
import io.qcc.store.wire.SocketFile;
import java.io.Closeable;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.nio.file.attribute.UserPrincipal;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A store's socket, with the thread that accepts its clients and reads what they send. Thread-safe.
 *
 * <p>It is <i>new</i>, then <i>listening</i>, then <i>closed</i>. Most stores never start theirs,
 * and it then has no thread and no file.
 *
 * <ul>
 *   <li>Starting and closing exclude each other, so no socket is made after closing.
 *   <li>The store closes this before it gives up its folder's lock. So the socket that is deleted
 *       is never that of the next process, and no client outlives the store.
 *   <li>The thread waits only in its selector, and never for a client or for the store. A failure
 *       costs at most the client that it concerns, and only closing ends the thread.
 *   <li>A client counts against the limit until its handler's thread has ended.
 * </ul>
 */
public final class Listener implements AutoCloseable {
  /** The pause after a failure that may come again at once, such as a lack of descriptors. */
  private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  /** Guarded by this. It is null unless it is listening. */
  private @Nullable Loop loop;

  /** Written under this object's lock. The thread reads it after each wake-up. */
  private volatile boolean closed;

  /** Listens in the folder of a store that is open for writing. */
  public void start(Path folder, Service service) throws IOException {
    start(folder, service, Quotas.DEFAULT);
  }

  /** Does the same with other quotas. */
  public synchronized void start(Path folder, Service service, Quotas quotas) throws IOException {
    if (closed) {
      throw Obstacle.STORE_CLOSED.of("The store is closed");
    } else if (loop != null) {
      throw Obstacle.IN_USE.of("The store listens on its socket already");
    }
    SocketFile file = new SocketFile(folder);
    ServerSocketChannel channel = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    Selector selector = null;
    try {
      selector = Selector.open();
      file.bind(channel);
      channel.configureBlocking(false).register(selector, SelectionKey.OP_ACCEPT);
      Loop started = new Loop(file, channel, selector, service, quotas);
      started.thread.start();
      loop = started;
    } finally {
      if (loop == null) {
        closeQuietly(selector);
        closeQuietly(channel);
      }
    }
  }

  /** Disconnects all clients, waits for their statements to stop, and deletes the socket. */
  @Override
  public synchronized void close() {
    closed = true;
    if (loop != null) {
      loop.stop();
      loop = null;
    }
  }

  /** Closes what is being given up, where a failure to do so leaves nothing to be done. */
  static void closeQuietly(@Nullable Closeable resource) {
    try {
      if (resource != null) {
        resource.close();
      }
    } catch (IOException e) {
      // A descriptor is gone all the same, and a socket's file that stays is harmless.
    }
  }

  private static void join(Thread thread) {
    boolean interrupted = false;
    while (thread.isAlive()) {
      try {
        thread.join();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** What exists only while it listens. */
  private final class Loop {
    final Thread thread = new Thread(null, this::run, "qcc-listener", 0, false);
    private final SocketFile file;
    private final ServerSocketChannel channel;
    private final Selector selector;
    private final Service service;
    private final Quotas quotas;

    /** Confined to the thread, and then to whoever has joined it. */
    private final List<ClientHandler> handlers = new ArrayList<>();

    Loop(
        SocketFile file,
        ServerSocketChannel channel,
        Selector selector,
        Service service,
        Quotas quotas) {
      this.file = file;
      this.channel = channel;
      this.selector = selector;
      this.service = service;
      this.quotas = quotas;
      thread.setDaemon(true);
    }

    void stop() {
      closeQuietly(file::delete);
      selector.wakeup();
      join(thread);
      handlers.forEach(ClientHandler::disconnect);
      closeQuietly(channel);
      closeQuietly(selector);
      handlers.forEach(handler -> join(handler.thread));
    }

    private void run() {
      while (!closed) {
        try {
          Thread.interrupted(); // Or else the selector would never wait again.
          selector.selectedKeys().clear();
          selector.select();
          for (SelectionKey key : selector.selectedKeys()) {
            if (key.attachment() instanceof ClientHandler handler) {
              receive(handler);
            } else {
              accept();
            }
          }
        } catch (IOException | RuntimeException | Error e) {
          LockSupport.parkNanos(RETRY_NANOS);
        }
      }
    }

    private void receive(ClientHandler handler) {
      try {
        handler.receive();
      } catch (IOException | RuntimeException | Error e) {
        handler.disconnect();
      }
    }

    private void accept() throws IOException {
      SocketChannel client = channel.accept();
      if (client == null) {
        return;
      }
      try {
        client.configureBlocking(false);
        admit(client);
      } catch (IOException | RuntimeException | Error refusal) {
        try (client) {
          FrameWriter writer = new FrameWriter(client);
          writer.add(Failures.toFrame(refusal, false));
          writer.writeSome(); // A new socket has room for it.
        }
      }
    }

    private void admit(SocketChannel client) throws IOException {
      handlers.removeIf(handler -> !handler.thread.isAlive());
      UserPrincipal owner = file.owner();
      if (!SocketFile.peerOf(client).orElse(owner).equals(owner)) {
        throw Obstacle.NOT_THE_OWNER.of(SocketFile.onlyFor(owner));
      } else if (handlers.size() >= quotas.clients()) {
        throw Obstacle.TOO_MANY_CLIENTS.of(
            "The store has " + quotas.clients() + " clients, and takes no more: close one of them");
      }
      ClientHandler handler = new ClientHandler(client, service, quotas, selector);
      client.register(selector, SelectionKey.OP_READ, handler);
      handlers.add(handler);
      handler.thread.start();
    }
  }
}
