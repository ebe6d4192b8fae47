package io.qcc.cluster;

import io.qcc.store.CallBatch;
import io.qcc.store.Outcome;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.RaftConfigurationProto;
import org.apache.ratis.proto.RaftProtos.RoleInfoProto;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftClientRequest;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.statemachine.SnapshotInfo;
import org.apache.ratis.statemachine.StateMachineStorage;
import org.apache.ratis.statemachine.TransactionContext;
import org.apache.ratis.statemachine.impl.BaseStateMachine;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.apache.ratis.util.LifeCycle;
import org.jspecify.annotations.Nullable;

/**
 * Applies Ratis's log to a store. An entry's position is its Raft index.
 *
 * <p>Ratis's applying thread submits entries, publishes snapshots and replaces the store, and the
 * store's own thread applies the entries. Ratis only logs a failed entry and goes on, so any
 * failure here completes {@link #failure}, after which nothing is served.
 */
final class StoreStateMachine extends BaseStateMachine {
  /** Completes with why the node must stop. Ratis's threads complete it, so no stage may block. */
  final CompletableFuture<IllegalStateException> failure = new CompletableFuture<>();

  private final NodeConfig config;
  private final Digests digests;
  private final QueryService queries;
  private final ReloadGuard reloads = new ReloadGuard();

  /** This orders installing a snapshot, publishing the node's own, sweeping and closing. */
  private final Object installLock = new Object();

  // These are set when Ratis starts it.
  private volatile @Nullable SnapshotFolder snapshots;
  private volatile @Nullable IncomingSnapshots incoming;
  private volatile @Nullable Snapshotter snapshotter;

  /** This is null while the store is being replaced, and after closing. */
  private volatile @Nullable Replica replica;

  private volatile LifeCycle.State state = LifeCycle.State.NEW;

  /** The last entry that the store's thread has passed. */
  private final AtomicLong reached = new AtomicLong(-1);

  /** The last entry that may have changed the rows or the members. */
  private volatile long changed;

  StoreStateMachine(NodeConfig config, NodeLinks links) {
    this.config = config;
    this.digests = new Digests(config.id(), links, this::diverge);
    this.queries = new QueryService(this::serving, config.skipsReadBarrier());
  }

  @Nullable Replica serving() {
    return failure.isDone() ? null : replica;
  }

  /** A comparison that some member has missed does not count, so an idle cluster repeats it. */
  boolean needsDigest() {
    return !digests.haveAllAgreedSince(changed);
  }

  /** Deletes what broken transfers of snapshots have left. */
  void sweep() {
    synchronized (installLock) {
      try {
        if (state == LifeCycle.State.RUNNING && serving() != null) {
          Objects.requireNonNull(incoming).sweep(reached.get());
        }
      } catch (IOException | UncheckedIOException e) {
        // Only space is at stake, and a disk that has failed stops the node at its next write.
      }
    }
  }

  @Override
  public void initialize(RaftServer server, RaftGroupId group, RaftStorage storage)
      throws IOException {
    super.initialize(server, group, storage);
    SnapshotFolder folder = new SnapshotFolder(storage);
    folder.init(storage);
    snapshots = folder;
    IncomingSnapshots transfers =
        new IncomingSnapshots(storage.getStorageDir().getTmpDir().toPath());
    transfers.clear();
    incoming = transfers;
    snapshotter = new Snapshotter(config, server, folder, this::fail);
    resume(Replica.open(config, folder));
  }

  @Override
  public StateMachineStorage getStateMachineStorage() {
    SnapshotFolder folder = snapshots;
    return folder != null ? folder : super.getStateMachineStorage();
  }

  @Override
  public LifeCycle.State getLifeCycleState() {
    return state;
  }

  /** Runs on the leader, and keeps out of the log whatever would stop the nodes. */
  @Override
  public TransactionContext startTransaction(RaftClientRequest request) {
    TransactionContext.Builder context =
        TransactionContext.newBuilder().setStateMachine(this).setClientRequest(request);
    try {
      return context.setLogData(entryFor(request.getMessage().getContent()).getContent()).build();
    } catch (RuntimeException e) {
      return context.build().setException(e);
    }
  }

  @Override
  public CompletableFuture<Message> applyTransaction(TransactionContext context) {
    LogEntryProto entry = context.getLogEntry();
    CompletableFuture<Message> reply;
    try {
      reply = submit(TermIndex.valueOf(entry), entry.getStateMachineLogEntry().getLogData());
    } catch (IOException | RuntimeException e) {
      // Ratis goes on, so queries must be refused before this entry counts as applied.
      fail(e);
      return CompletableFuture.failedFuture(e);
    }
    updateLastAppliedTermIndex(entry.getTerm(), entry.getIndex());
    return reply.whenComplete(
        (message, thrown) -> {
          if (thrown != null) {
            fail(thrown);
          } else {
            reached.accumulateAndGet(entry.getIndex(), Math::max);
          }
        });
  }

  @Override
  public CompletableFuture<Message> query(Message request) {
    return queries.submit(request.getContent());
  }

  @Override
  public CompletableFuture<Message> queryStale(Message message, long minIndex) {
    ByteString request = message.getContent();
    try {
      return CompletableFuture.completedFuture(
          switch (Wire.kind(request)) {
            case Wire.INFO -> info().toReply();
            case Wire.DIGEST_AT -> {
              // This is read first, so a digest at or below it has been started.
              long passed = reached.get();
              yield digests.at(Wire.number(request, 0), passed);
            }
            default -> throw new IllegalArgumentException("The request is of no known kind");
          });
    } catch (IOException | RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  @Override
  public long takeSnapshot() throws IOException {
    synchronized (installLock) {
      if (state != LifeCycle.State.RUNNING || failure.isDone()) {
        return -1;
      }
      try {
        Objects.requireNonNull(snapshotter).publish();
      } catch (IOException e) {
        fail(e);
        throw e;
      }
      return Objects.requireNonNull(snapshots).position();
    }
  }

  /** Ratis has received a snapshot, and is about to replace the folder of snapshots with it. */
  @Override
  public void pause() {
    // After a rename that has failed no reload comes, and setting aside again stops the node.
    if (!reloads.allowsInstall() && !Objects.requireNonNull(snapshots).awaitsRename()) {
      throw new IllegalStateException("Node " + config.id() + " is still loading a snapshot");
    }
    reloads.reloadRequested();
    synchronized (installLock) {
      state = LifeCycle.State.PAUSED;
      try {
        Objects.requireNonNull(incoming).force();
        Objects.requireNonNull(snapshots).setAside();
      } catch (IOException e) {
        fail(e);
        throw new UncheckedIOException(e);
      }
    }
  }

  @Override
  public void reinitialize() throws IOException {
    synchronized (installLock) {
      try {
        SnapshotFolder folder = Objects.requireNonNull(snapshots);
        folder.reload();
        Objects.requireNonNull(snapshotter).awaitWritten();
        closeReplica();
        resume(Replica.restore(config, folder));
        reloads.reloadEnded();
      } catch (IOException | RuntimeException e) {
        fail(e);
        throw e;
      }
    }
  }

  /** Ratis calls this for each new leader too. */
  @Override
  public void notifyConfigurationChanged(long term, long index, RaftConfigurationProto members) {
    changed = index;
  }

  @Override
  public void notifyLogFailed(Throwable cause, @Nullable LogEntryProto entry) {
    fail(cause);
  }

  @Override
  public void notifyServerShutdown(RoleInfoProto role, boolean allServer) {
    fail(new IOException("it was removed from the cluster, or Ratis has failed and logged why"));
  }

  /** Closes the store. The node calls this once Ratis has stopped. */
  void release() {
    queries.close();
    digests.close();
    if (snapshotter != null) {
      snapshotter.close();
    }
    synchronized (installLock) {
      closeReplica();
    }
  }

  private Message entryFor(ByteString request) {
    return switch (Wire.kind(request)) {
      case Wire.CALLS ->
          Wire.of(
              Wire.CALLS,
              requireServing().log().admit(CallBatch.fromBytes(Wire.body(request, 0))).toBytes(),
              System.currentTimeMillis(),
              ThreadLocalRandom.current().nextLong());
      case Wire.TAKE_DIGEST -> Wire.of(Wire.TAKE_DIGEST);
      case Wire.TAKE_SNAPSHOT -> Wire.of(Wire.TAKE_SNAPSHOT, Wire.number(request, 0));
      default -> throw new IllegalArgumentException("The request is of no known kind");
    };
  }

  private CompletableFuture<Message> submit(TermIndex at, ByteString entry) throws IOException {
    Replica current = requireServing();
    return switch (Wire.kind(entry)) {
      case Wire.CALLS -> submitCalls(current, at, entry);
      case Wire.TAKE_DIGEST -> submitDigest(current, at.getIndex());
      case Wire.TAKE_SNAPSHOT -> submitSnapshot(current, at, Wire.number(entry, 0));
      default ->
          throw new IOException("Entry " + at.getIndex() + " is from a later release of QCC");
    };
  }

  private CompletableFuture<Message> submitCalls(Replica current, TermIndex at, ByteString entry) {
    changed = at.getIndex();
    Instant time = Instant.ofEpochMilli(Wire.number(entry, 0));
    CallBatch batch = CallBatch.fromBytes(Wire.body(entry, 2));
    CompletableFuture<List<Outcome>> outcomes =
        current.log().submit(at.getIndex(), time, Wire.number(entry, 1), batch);
    Objects.requireNonNull(snapshotter).afterEntry(current, at, entry.size());
    return outcomes.thenApply(all -> Wire.of(Wire.OK, Outcome.toBytes(all)));
  }

  private CompletableFuture<Message> submitDigest(Replica current, long position)
      throws IOException {
    List<NodeInfo.Member> members = info().members();
    return current
        .log()
        .snapshot()
        .thenApply(
            snapshot -> {
              digests.take(position, snapshot, members);
              return Wire.of(Wire.OK, position);
            });
  }

  private CompletableFuture<Message> submitSnapshot(Replica current, TermIndex at, long needed) {
    if (Objects.requireNonNull(snapshots).position() < needed) {
      Objects.requireNonNull(snapshotter).start(current, at);
    }
    return current.log().barrier().thenApply(applied -> Wire.of(Wire.OK, at.getIndex()));
  }

  private NodeInfo info() throws IOException {
    return NodeInfo.of(
        Threads.resultOf(getServer()).getDivision(RatisSettings.GROUP),
        reached.get(),
        Objects.requireNonNull(snapshots).position());
  }

  private Replica requireServing() {
    Replica current = serving();
    if (current == null) {
      throw new IllegalStateException("Node " + config.id() + " is not serving");
    }
    return current;
  }

  private void resume(Replica opened) {
    SnapshotInfo latest = getLatestSnapshot();
    if (latest != null) {
      setLastAppliedTermIndex(latest.getTermIndex());
      reached.set(latest.getIndex());
    }
    replica = opened;
    state = LifeCycle.State.RUNNING;
  }

  private void closeReplica() {
    Replica old = replica;
    replica = null;
    if (old != null) {
      old.close();
    }
  }

  private void fail(Throwable thrown) {
    Throwable cause = Threads.unwrap(thrown);
    String why = Objects.requireNonNullElse(cause.getMessage(), cause.toString());
    failure.complete(
        new IllegalStateException("Node " + config.id() + " has stopped: " + why, cause));
  }

  private void diverge(String why) {
    IllegalStateException divergence = new IllegalStateException(why);
    try {
      config.folder().markDiverged(why);
    } catch (IOException e) {
      divergence.addSuppressed(e);
    }
    failure.complete(divergence);
  }
}
