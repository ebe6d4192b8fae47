package io.qcc.cluster;

import io.qcc.store.Procedures;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.RaftClientRequest;
import org.apache.ratis.protocol.RaftGroup;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.storage.RaftStorage;
import org.jspecify.annotations.Nullable;

/**
 * One member of a cluster: a store, and a Raft server that keeps it the same as the others'. Use it
 * through a {@link ClusterClient}. Thread-safe.
 */
public final class ClusterNode implements AutoCloseable {
  private static final Duration PEER_TIMEOUT = Duration.ofSeconds(10);
  private static final long SWEEP_SECONDS = 1;

  private final StoreStateMachine machine;
  private final RaftServer server;
  private final NodeLinks links;
  private final ClientId clientId = ClientId.randomId();
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(Threads.named("qcc-node-timer"));
  private final AtomicBoolean stopping = new AtomicBoolean();
  private final CountDownLatch released = new CountDownLatch(1);
  private final CompletableFuture<Void> stopped = new CompletableFuture<>();

  private ClusterNode(StoreStateMachine machine, RaftServer server, NodeLinks links) {
    this.machine = machine;
    this.server = server;
    this.links = links;
  }

  /**
   * {@return a builder}
   *
   * @param folder where the node keeps all that it has; empty or absent at first
   * @param id its id: up to 64 letters, digits and {@code _.-}, starting with a letter or a digit
   * @param peers the first members' addresses by id, with its own. Once the node has a log, the
   *     members are those that the log names
   * @throws IllegalArgumentException if an id has another form, the peers lack this node, or two of
   *     them share an address
   */
  public static Builder builder(Path folder, String id, Map<String, InetSocketAddress> peers) {
    return new Builder(folder, id, peers);
  }

  /**
   * {@return a snapshot of the local store, which may be behind the cluster} Close it. It ends
   * early if the node closes, or is so far behind that its store is replaced.
   *
   * @throws IllegalStateException if the node has stopped, or is replacing its store
   */
  public Snapshot snapshot() {
    Replica replica = machine.serving();
    if (replica == null) {
      throw new IllegalStateException("The node has stopped, or is installing a snapshot");
    }
    return replica.store().snapshot();
  }

  /** {@return a future that completes once the node is closed, or fails with why it stopped} */
  public CompletableFuture<Void> stopped() {
    return stopped.copy();
  }

  /** Stops the node, which stays a member, and closes its store. It may be repeated. */
  @Override
  public void close() {
    stop(machine.failure.getNow(null));
    Threads.await(released);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // No task has a result, or throws.
  private void watch(Duration digestInterval) {
    long millis = digestInterval.toMillis();
    timer.scheduleWithFixedDelay(this::proposeDigest, millis, millis, TimeUnit.MILLISECONDS);
    timer.scheduleWithFixedDelay(machine::sweep, SWEEP_SECONDS, SWEEP_SECONDS, TimeUnit.SECONDS);
    machine.failure.thenAcceptAsync(
        this::stop, task -> Threads.named("qcc-node-stop").newThread(task).start());
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Nobody waits for the position.
  private void proposeDigest() {
    try {
      if (machine.needsDigest()
          && server.getDivision(RatisSettings.GROUP).getInfo().isLeaderReady()) {
        server.submitClientRequestAsync(
            RaftClientRequest.newBuilder()
                .setClientId(clientId)
                .setServerId(server.getId())
                .setGroupId(RatisSettings.GROUP)
                .setCallId(NodeLink.newCallId())
                .setType(RaftClientRequest.writeRequestType())
                .setMessage(Wire.of(Wire.TAKE_DIGEST))
                .build());
      }
    } catch (IOException | RuntimeException e) {
      // The node is closing or no longer leads. Whichever does will propose the next.
    }
  }

  private void stop(@Nullable Throwable why) {
    if (!stopping.compareAndSet(false, true)) {
      return;
    }
    Throwable failure = why;
    // An interrupt would make Ratis give up waiting for its threads.
    boolean interrupted = Thread.interrupted();
    timer.shutdown();
    try (links) {
      try {
        server.close();
      } finally {
        machine.release();
      }
    } catch (IOException | RuntimeException e) {
      failure = why != null ? why : e;
    } finally {
      released.countDown();
    }
    if (failure == null) {
      stopped.complete(null);
    } else {
      stopped.completeExceptionally(failure);
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** The settings of a node. */
  public static final class Builder {
    private final NodeFolder folder;
    private final String id;
    private final List<RaftPeer> peers = new ArrayList<>();
    private final InetSocketAddress advertised;
    private InetSocketAddress address;
    private Store.Builder store = Store.builder();
    private Procedures procedures = Procedures.none();
    private @Nullable ClusterTls tls;
    private boolean insecure;
    private boolean joins;
    private boolean socket;
    private long snapshotEntries = Long.MAX_VALUE;
    private Duration digestInterval = Duration.ofMinutes(10);
    private boolean skipsReadBarrier;

    private Builder(Path folder, String id, Map<String, InetSocketAddress> peers) {
      InetSocketAddress own = peers.get(id);
      if (own == null) {
        throw new IllegalArgumentException("The peers " + peers.keySet() + " must include " + id);
      } else if (new HashSet<>(peers.values()).size() < peers.size()) {
        throw new IllegalArgumentException("Each of the peers needs an address of its own");
      }
      this.folder = new NodeFolder(folder.toAbsolutePath().normalize());
      this.id = id;
      this.advertised = own;
      this.address = own;
      new TreeMap<>(peers)
          .forEach((peer, at) -> this.peers.add(Addresses.peer(peer, Addresses.format(at))));
    }

    /**
     * {@return this, with procedures besides those for SQL}
     *
     * @param procedures every version that the log may hold a call of
     */
    public Builder procedures(Procedures procedures) {
      this.procedures = Objects.requireNonNull(procedures, "procedures");
      return this;
    }

    /**
     * {@return this, with a limit on the memory of the store's pages}
     *
     * @param bytes as for {@link Store.Builder#memory}
     */
    public Builder memory(long bytes) {
      store = store.memory(bytes);
      return this;
    }

    /**
     * {@return this, with mutual TLS for clients and for the other nodes}
     *
     * @param tls the node's certificates
     */
    public Builder tls(ClusterTls tls) {
      this.tls = Objects.requireNonNull(tls, "tls");
      return this;
    }

    /** {@return this, allowed off loopback with no TLS} Whoever reaches it can then do anything. */
    public Builder insecure() {
      insecure = true;
      return this;
    }

    /**
     * {@return this, bound to another address than its peers know} That suits a proxy or NAT.
     *
     * @param address the only address that it binds
     */
    public Builder listenOn(InetSocketAddress address) {
      Addresses.format(address);
      this.address = address;
      return this;
    }

    /**
     * {@return this, with its store open to readers as by {@link io.qcc.store.StoreSocket#listen}}
     * The store is in {@code store} below the node's folder. The node stops if the socket cannot be
     * made. If it replaces its store with the leader's, the readers must attach again.
     */
    public Builder socket() {
      socket = true;
      return this;
    }

    /** {@return this, as a new node that waits for {@link ClusterClient#addNode}} */
    public Builder join() {
      joins = true;
      return this;
    }

    /**
     * {@return this, with a Raft snapshot after so many entries} In any case one is taken once the
     * log has grown by both 64 MiB and the size of the last.
     *
     * @param entries from 1. An entry is a batch of calls
     */
    public Builder snapshotEvery(long entries) {
      if (entries < 1) {
        throw new IllegalArgumentException("A snapshot needs at least 1 entry, not " + entries);
      }
      snapshotEntries = entries;
      return this;
    }

    /**
     * {@return this, with digests compared so often while it leads} It is 10 minutes by default.
     *
     * @param interval from a millisecond to a year
     */
    public Builder digestEvery(Duration interval) {
      if (interval.compareTo(Duration.ofMillis(1)) < 0 || interval.toDays() > 366) {
        throw new IllegalArgumentException(
            "Digests are from a millisecond to a year apart, not " + interval);
      }
      digestInterval = interval;
      return this;
    }

    /** Plants a fault for tests to catch: a query does not wait for the entries before it. */
    Builder withoutReadBarrier() {
      skipsReadBarrier = true;
      return this;
    }

    /**
     * {@return a running node} It does not wait for the others.
     *
     * @throws IOException if its folder or its address cannot be used, it has diverged, or its
     *     peers know it as a member with a log that it no longer has, or as no member
     * @throws IllegalArgumentException if it is off loopback with neither TLS nor {@link
     *     #insecure}, or its peers would refuse its certificate
     */
    public ClusterNode start() throws IOException {
      InetSocketAddress bound = checkedAddress();
      NodeLinks links = new NodeLinks(tls, PEER_TIMEOUT);
      MembershipCheck membership = new MembershipCheck(id, joins);
      ClusterNode node = null;
      try {
        folder.check(id);
        if (!folder.hasLog()) {
          membership.consultPeers(links, peers);
          folder.claim(id);
        }
        node = build(bound, links);
        node.server.start();
        membership.refuseIfMoved(
            node.server.getDivision(RatisSettings.GROUP).getRaftConf(), advertised);
        node.watch(digestInterval);
        return node;
      } catch (IOException | RuntimeException e) {
        links.close();
        if (node != null) {
          node.close();
        }
        throw new IOException(
            "Node " + id + " cannot start at " + Addresses.format(address) + ": " + reason(e), e);
      }
    }

    private InetSocketAddress checkedAddress() throws IOException {
      InetSocketAddress bound = Addresses.resolve(address);
      if (bound.isUnresolved()) {
        throw new IOException("The host of " + Addresses.format(address) + " is not known");
      } else if (tls != null && insecure) {
        throw new IllegalArgumentException("A node has TLS or is insecure, not both");
      } else if (tls == null && !insecure && !bound.getAddress().isLoopbackAddress()) {
        throw new IllegalArgumentException(
            Addresses.format(address)
                + " is not on loopback, so the node needs mutual TLS, or to be marked insecure");
      } else if (tls != null) {
        tls.requireFitsNodeAt(advertised);
      }
      return bound;
    }

    private ClusterNode build(InetSocketAddress bound, NodeLinks links) throws IOException {
      NodeConfig config =
          new NodeConfig(id, folder, store, socket, procedures, snapshotEntries, skipsReadBarrier);
      StoreStateMachine machine = new StoreStateMachine(config, links);
      RaftServer server =
          RaftServer.newBuilder()
              .setServerId(RaftPeerId.valueOf(id))
              .setGroup(RaftGroup.valueOf(RatisSettings.GROUP, joins ? List.of() : peers))
              .setProperties(RatisSettings.ofNode(folder.raft(), bound, snapshotEntries))
              .setParameters(RatisSettings.parameters(tls))
              .setStateMachine(machine)
              .setOption(RaftStorage.StartupOption.RECOVER) // It formats a folder that is new.
              .build();
      return new ClusterNode(machine, server, links);
    }

    private String reason(Throwable failure) {
      Throwable cause = failure.getCause();
      if (failure instanceof OverlappingFileLockException) {
        return folder.root() + " is in use by another node";
      }
      return cause != null
          ? reason(cause)
          : Objects.requireNonNullElse(failure.getMessage(), failure.toString());
    }
  }
}
