package io.qcc.cluster;

import io.qcc.store.Outcome;
import io.qcc.store.ProcedureCall;
import io.qcc.store.Result;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.jspecify.annotations.Nullable;

/**
 * Calls procedures and runs SQL on a cluster. Thread-safe: share one, since it batches the calls of
 * all its threads.
 *
 * <p>It finds the leader, and retries until its time-out, and a call is still applied at most once.
 * Calls are applied in the order in which they were made, except for one whose outcome is unknown.
 * A failed call or query throws {@link io.qcc.store.failure.CallFailedException}, and one with no
 * answer {@link ClusterUnavailableException}. An interrupt does not end the wait for an answer, and
 * is kept.
 */
public final class ClusterClient implements AutoCloseable {
  private static final int QUERY_THREADS = 32;
  private static final int MAX_WAITING_QUERIES = 1 << 14;

  /** These need not be shown to a node to learn that they are no queries. */
  private static final Pattern CHANGE =
      Pattern.compile(
          "\\s*+(?:insert|update|delete|create|drop|alter)\\b", Pattern.CASE_INSENSITIVE);

  private final Router router;
  private final CallSender sender;
  private final ClusterAdmin admin;
  private final boolean readsFromFollowers;
  private final ExecutorService callbacks =
      Executors.newCachedThreadPool(Threads.named("qcc-client-callback"));
  private final ExecutorService queries =
      Threads.boundedPool("qcc-client-query", QUERY_THREADS, MAX_WAITING_QUERIES);
  private volatile boolean closed;

  private ClusterClient(Builder builder) {
    router = new Router(builder.addresses, builder.tls, builder.timeout);
    sender = new CallSender(router, callbacks, builder.reliesOnRetryCache);
    admin = new ClusterAdmin(router);
    readsFromFollowers = builder.readsFromFollowers;
  }

  /**
   * {@return a builder}
   *
   * @param addresses those of one or more members, from which the others are learned
   */
  public static Builder builder(List<InetSocketAddress> addresses) {
    return new Builder(addresses);
  }

  /**
   * {@return the addresses in a URL} It looks their hosts up, and leaves an unknown one unresolved.
   *
   * @param url {@code qcc://HOST:PORT,HOST:PORT}, with an IPv6 host in brackets
   * @throws IllegalArgumentException if it has another form
   */
  public static List<InetSocketAddress> parseUrl(String url) {
    return Addresses.parseUrl(url);
  }

  /**
   * {@return the result of a call, once a majority has it on disk and the leader has applied it}
   *
   * @param call the call
   */
  public @Nullable Object call(ProcedureCall call) {
    return sender.submit(call, null).await();
  }

  /**
   * {@return a future of the result of a call} This waits up to the time-out while 65,536 calls or
   * 64 MiB are outstanding. The futures of a batch complete in order on one thread, so a callback
   * must not wait for the future of a call that was made before it began.
   *
   * @param call the call
   */
  public CompletableFuture<@Nullable Object> callAsync(ProcedureCall call) {
    CompletableFuture<@Nullable Object> result = new CompletableFuture<>();
    sender.submit(call, result);
    return result;
  }

  /**
   * {@return the rows of a query} It sees every call that was acknowledged before it began.
   *
   * @param sql a query, whose rows may take up to 32 MiB
   * @param parameters a value for each {@code ?}
   */
  public Result query(String sql, @Nullable Object... parameters) {
    return Objects.requireNonNull(read(Wire.QUERY, encode(sql, parameters), router.newDeadline()));
  }

  /**
   * {@return a future of the rows of a query} It fails at once if 16,384 others are waiting.
   *
   * @param sql a query
   * @param parameters a value for each {@code ?}
   */
  public CompletableFuture<Result> queryAsync(String sql, @Nullable Object... parameters) {
    byte[] query = encode(sql, parameters);
    long deadline = router.newDeadline();
    try {
      return CompletableFuture.supplyAsync(
          () -> Objects.requireNonNull(read(Wire.QUERY, query, deadline)), queries);
    } catch (RejectedExecutionException e) {
      return CompletableFuture.failedFuture(
          new ClusterUnavailableException("The client's queue of queries is full", false, e));
    }
  }

  /**
   * {@return the result of any statement} A query is read, and all else goes through the log.
   *
   * @param sql one statement
   * @param parameters a value for each {@code ?}
   */
  public Result execute(String sql, @Nullable Object... parameters) {
    Result rows =
        CHANGE.matcher(sql).lookingAt()
            ? null
            : read(Wire.QUERY_IF_READ, encode(sql, parameters), router.newDeadline());
    return rows != null
        ? rows
        : (Result) Objects.requireNonNull(call(ProcedureCall.sql(sql, parameters)));
  }

  /**
   * {@return the members and their digests} Each node reads all its rows for that. With no quorum
   * it waits for the time-out, and then shows no leader and no digest.
   *
   * @throws ClusterUnavailableException if no member answers
   */
  public ClusterStatus status() {
    requireOpen();
    return admin.status();
  }

  /**
   * Makes a node a member, once it has caught up. It may be repeated.
   *
   * @param id that of a running node that was built with {@link ClusterNode.Builder#join}
   * @param address its address
   * @throws IllegalArgumentException if another member has that id or that address, or the node
   *     there belongs to another cluster
   */
  public void addNode(String id, InetSocketAddress address) {
    requireOpen();
    admin.add(Addresses.peer(id, Addresses.format(address)), router.newDeadline());
  }

  /**
   * Ends a node's membership, if it has one.
   *
   * @param id its id
   * @return whether it was a member
   * @throws IllegalArgumentException if it is the last member
   */
  public boolean removeNode(String id) {
    requireOpen();
    return admin.remove(Objects.requireNonNull(id, "id"), router.newDeadline());
  }

  /**
   * Returns once every member has saved its store as a Raft snapshot, with all the calls that were
   * acknowledged before. No member will apply those again, so it no longer needs their procedures.
   * It may be repeated.
   *
   * @throws ClusterUnavailableException if a member has none by the time-out, as when it is down
   */
  public void takeSnapshots() {
    requireOpen();
    new SnapshotRequest(router, router.newDeadline()).run();
  }

  /** Waits for the accepted calls, and fails the queries in progress. It may be repeated. */
  @Override
  public void close() {
    closed = true;
    sender.close();
    router.close();
    queries.shutdown();
    callbacks.shutdown();
  }

  private void requireOpen() {
    if (closed) {
      throw new IllegalStateException("The client is closed");
    }
  }

  private byte[] encode(String sql, @Nullable Object... parameters) {
    requireOpen();
    // A query takes the values that a call takes, and is refused in the same way.
    int bytes = ProcedureCall.sql(sql, parameters).bytes();
    // A lone null among the arguments arrives as no array at all.
    List<@Nullable Object> parts =
        new ArrayList<>(Arrays.asList(parameters == null ? new Object[1] : parameters));
    parts.add(0, sql);
    return Outcome.toBytes(List.of(Outcome.of(() -> parts, 2 * bytes)));
  }

  /** Returns null if the statement has turned out to be no query. */
  private @Nullable Result read(byte kind, byte[] query, long deadline) {
    for (boolean isFirst = true; !router.isOver(deadline); isFirst = false) {
      Router.Leader leader = router.leader(deadline, () -> {});
      if (leader == null) {
        break;
      }
      NodeLink link = readsFromFollowers && isFirst ? router.nextFollower(leader) : leader.link();
      long millis = TimeUnit.NANOSECONDS.toMillis(deadline - System.nanoTime());
      CompletableFuture<ByteString> attempt =
          router.read(leader, link, Wire.of(kind, query, millis));
      ByteString reply = router.await(link, attempt, deadline, () -> {});
      if (reply != null) {
        return Wire.kind(reply) == Wire.NOT_A_READ
            ? null
            : (Result) Outcome.fromBytes(Wire.body(reply, 0)).get(0).value();
      }
    }
    throw router.unavailable(false);
  }

  /** The settings of a client. */
  public static final class Builder {
    private final List<String> addresses;
    private Duration timeout = Duration.ofSeconds(30);
    private @Nullable ClusterTls tls;
    private boolean readsFromFollowers;
    private boolean reliesOnRetryCache;

    private Builder(List<InetSocketAddress> addresses) {
      if (addresses.isEmpty()) {
        throw new IllegalArgumentException("A client needs the address of at least one node");
      }
      this.addresses = addresses.stream().map(Addresses::format).toList();
    }

    /**
     * {@return this, with a limit on each request and its retries} It is 30 s by default.
     *
     * @param timeout from a millisecond to an hour
     */
    public Builder timeout(Duration timeout) {
      if (timeout.compareTo(Duration.ofMillis(1)) < 0
          || timeout.compareTo(Duration.ofHours(1)) > 0) {
        throw new IllegalArgumentException(
            "The time-out must be from a millisecond to an hour, not " + timeout);
      }
      this.timeout = timeout;
      return this;
    }

    /**
     * {@return this, with mutual TLS}
     *
     * @param tls the client's certificates
     */
    public Builder tls(ClusterTls tls) {
      this.tls = Objects.requireNonNull(tls, "tls");
      return this;
    }

    /** {@return this, with queries sent to the followers in turn} They stay linearizable. */
    public Builder readFromFollowers() {
      readsFromFollowers = true;
      return this;
    }

    /** Plants a fault for tests to catch: only Ratis's retry cache knows a retry for what it is. */
    Builder withoutBatchIds() {
      reliesOnRetryCache = true;
      return this;
    }

    /**
     * {@return a client} It reaches the nodes when it is first used, so they need not be up yet.
     */
    public ClusterClient connect() {
      return new ClusterClient(this);
    }
  }
}
