package io.qcc.cluster.faults;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.LongAdder;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A TCP proxy in front of each node, which can cut the link between any two.
 *
 * <p>A cut link is silent, as a real one is: its bytes are held, and arrive late once it heals.
 * Clients reach every node throughout, so a deposed leader is still asked. All nodes dial one
 * address for a peer, so the proxy learns who has dialled from the first request on a connection.
 */
final class Network implements AutoCloseable {
  /** The ids of the sender and the receiver, with which Ratis starts each request to a peer. */
  private static final Pattern SENDER = Pattern.compile("\\x0A\\x02(n\\d)\\x12\\x02n\\d");

  private static final int SENDER_BYTES = 8;

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Map<String, ServerSocket> listeners = new ConcurrentHashMap<>();
  private final Map<String, InetSocketAddress> routes = new ConcurrentHashMap<>();
  private final Map<String, LongAdder> received = new ConcurrentHashMap<>();
  private final Set<Connection> connections = ConcurrentHashMap.newKeySet();

  /** Guarded by this. */
  private final Set<Set<String>> cuts = new HashSet<>();

  /** Guarded by this. */
  private int held;

  /** Returns the address at which others reach a node, whose id is n and a digit. */
  InetSocketAddress open(String node) throws IOException {
    ServerSocket listener = new ServerSocket(0, 128, InetAddress.getLoopbackAddress());
    listeners.put(node, listener);
    received.put(node, new LongAdder());
    threads.execute(() -> accept(node, listener));
    return (InetSocketAddress) listener.getLocalSocketAddress();
  }

  void route(String node, InetSocketAddress listening) {
    routes.put(node, listening);
  }

  /** Stops dialling a node's port, which another program may get once the node is dead. */
  void unroute(String node) {
    routes.remove(node);
  }

  synchronized void cut(String one, String other) {
    cuts.add(Set.of(one, other));
  }

  synchronized void heal() {
    cuts.clear();
    notifyAll();
  }

  /** Drops the replies on the clients' present connections. Closing the result breaks those. */
  Closeable dropReplies() {
    List<Connection> muted = connections.stream().filter(each -> each.sender.isEmpty()).toList();
    muted.forEach(connection -> connection.isMuted = true);
    return () -> muted.forEach(Connection::close);
  }

  long bytesSentTo(String node) {
    return received.get(node).sum();
  }

  /** Whether a cut is holding any bytes back. */
  synchronized boolean isHolding() {
    return held > 0;
  }

  @Override
  public void close() throws IOException {
    for (ServerSocket listener : listeners.values()) {
      listener.close();
    }
    threads.shutdownNow();
    connections.forEach(Connection::close);
  }

  private void accept(String node, ServerSocket listener) {
    try {
      while (true) {
        Connection connection = new Connection(node, listener.accept());
        connections.add(connection);
        threads.execute(connection::serve);
      }
    } catch (IOException e) {
      if (!listener.isClosed()) {
        throw new AssertionError("The proxy of " + node + " failed", e);
      }
    }
  }

  private synchronized void awaitLink(String one, String other) throws InterruptedException {
    held++;
    try {
      while (!one.equals(other) && cuts.contains(Set.of(one, other))) {
        wait();
      }
    } finally {
      held--;
    }
  }

  private final class Connection {
    private final String receiver;
    private final Socket front;
    private final Socket back = new Socket();

    /** Written by the thread that reads the front. It stays empty for a client. */
    private volatile String sender = "";

    private volatile boolean isMuted;
    private String tail = "";

    Connection(String receiver, Socket front) {
      this.receiver = receiver;
      this.front = front;
    }

    void serve() {
      InetSocketAddress target = routes.get(receiver);
      if (target == null) {
        close();
        return;
      }
      try {
        front.setTcpNoDelay(true);
        back.setTcpNoDelay(true);
        back.connect(target);
        threads.execute(() -> pump(back, front));
        pump(front, back);
      } catch (IOException e) {
        close(); // The node is not listening yet.
      }
    }

    private void pump(Socket from, Socket to) {
      byte[] buffer = new byte[1 << 16];
      try {
        InputStream in = from.getInputStream();
        for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
          if (from == front && sender.isEmpty()) {
            identify(new String(buffer, 0, count, ISO_8859_1));
          }
          awaitLink(sender, receiver);
          if (from == front) {
            received.get(receiver).add(count);
          }
          if (from == front || !isMuted) {
            to.getOutputStream().write(buffer, 0, count);
          }
        }
      } catch (IOException | InterruptedException ended) {
        // One side has gone, or the test is over. Either way the other side is closed.
      } finally {
        close();
      }
    }

    private void identify(String bytes) {
      String recent = tail + bytes;
      Matcher request = SENDER.matcher(recent);
      if (request.find()) {
        sender = request.group(1);
      }
      tail = recent.substring(Math.max(0, recent.length() - SENDER_BYTES));
    }

    void close() {
      connections.remove(this);
      try (front;
          back) {
        // Closing both is all that is wanted.
      } catch (IOException e) {
        throw new AssertionError("A socket did not close", e);
      }
    }
  }
}
