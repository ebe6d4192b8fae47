package io.qcc.cluster.faults;

import io.qcc.cluster.ClusterClient;
import io.qcc.cluster.ClusterUnavailableException;
import io.qcc.cluster.faults.Attempt.Status;
import io.qcc.store.ProcedureCall;
import io.qcc.store.failure.CallFailedException;
import java.io.Closeable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/**
 * Threads that call and query a cluster, and record their history.
 *
 * <p>Half of the calls have a request id, and are sent again from fresh clients. The others rely on
 * the retries of the client itself. Half of the threads give up soon, so that there are unknown
 * outcomes, and the others retry through most faults.
 */
final class Clients implements AutoCloseable {
  private static final int REPLAYS = 8;

  private enum Kind {
    CALL,
    LEADER_READ,
    FOLLOWER_READ
  }

  private final ProcessCluster cluster;
  private final Random random;
  private final AtomicLong lastId = new AtomicLong();
  private final Queue<Attempt> history = new ConcurrentLinkedQueue<>();
  private final Map<Kind, AtomicLong> succeeded = new EnumMap<>(Kind.class);
  private final List<CompletableFuture<Void>> threads = new ArrayList<>();
  private final List<ClusterClient> connections = new ArrayList<>();
  private final ReadWriteLock calling = new ReentrantReadWriteLock(true);
  private volatile boolean stopping;

  Clients(ProcessCluster cluster, long seed) {
    this.cluster = cluster;
    this.random = new Random(seed);
    for (Kind kind : Kind.values()) {
      succeeded.put(kind, new AtomicLong());
    }
    List<ProcedureCall> setUp = Registers.setUp();
    cluster.persist(
        "the tables exist",
        client -> {
          for (int i = 0; i < setUp.size(); i++) {
            client.call(setUp.get(i).withRequestId("set-up " + i));
          }
        });
    addThreads(Duration.ofSeconds(1));
    addThreads(Duration.ofSeconds(15));
  }

  /** Waits for further successes of every kind, more than were under way. */
  void awaitProgress(int each) {
    succeeded.values().forEach(count -> count.set(0));
    cluster.await(
        "calls and reads succeed",
        () -> {
          // A thread ends early only on a failure that no fault explains.
          threads.stream().filter(CompletableFuture::isDone).forEach(CompletableFuture::join);
          return succeeded.values().stream().allMatch(count -> count.get() >= each);
        });
  }

  /** Waits until some client has given up on a call that started after this did. */
  void awaitUnavailable() {
    long start = System.nanoTime();
    cluster.await(
        "a call gives up",
        () ->
            history.stream()
                .anyMatch(
                    attempt ->
                        attempt.invokeNanos() > start
                            && attempt.status() != Status.OK
                            && !attempt.transaction().isQuery()
                            && !Registers.isDoomed(attempt.transaction())));
  }

  /** Sends calls again from a new client: the latest with no answer, and others of any age. */
  void retryFromFreshClient() {
    List<Attempt> past =
        new ArrayList<>(history.stream().filter(a -> hasRequestId(a.transaction())).toList());
    Collections.reverse(past);
    List<Attempt> chosen = new ArrayList<>();
    past.stream().filter(a -> a.status() != Status.OK).limit(REPLAYS).forEach(chosen::add);
    Collections.shuffle(past, random);
    past.stream().filter(a -> a.status() == Status.OK).limit(REPLAYS).forEach(chosen::add);
    try (ClusterClient fresh = cluster.client().connect()) {
      chosen.forEach(attempt -> send(fresh, attempt.transaction()));
    }
  }

  /** Keeps the threads from calling, but not from reading, until the result is closed. */
  Closeable holdCalls() {
    calling.writeLock().lock();
    return calling.writeLock()::unlock;
  }

  /** Returns a call that writes every register, has no request id, and is not doomed. */
  Transaction newCall() {
    while (true) {
      Transaction call =
          new Transaction(lastId.incrementAndGet(), Registers.KEYS, Registers.KEYS.size());
      if (!hasRequestId(call) && !Registers.isDoomed(call)) {
        return call;
      }
    }
  }

  Transaction newQuery() {
    return new Transaction(lastId.incrementAndGet(), Registers.KEYS, 0);
  }

  /** Records an attempt from a thread of its own. */
  CompletableFuture<Boolean> sendAsync(ClusterClient client, Transaction transaction) {
    return CompletableFuture.supplyAsync(() -> send(client, transaction), Clients::spawn);
  }

  /** Stops the threads, reads all registers and the journal, and checks the history. */
  List<Anomaly> finish() {
    close();
    // A call of unknown outcome may yet commit, so the registers are read before the journal.
    Transaction last = newQuery();
    cluster.ask(
        "the registers are read", client -> Optional.of(send(client, last)).filter(ok -> ok));
    Map<Long, JournalEntry> journal =
        cluster.ask(
            "the journal is read", client -> Optional.of(Registers.journal(client, last.id())));
    Map<Status, Integer> counts = new EnumMap<>(Status.class);
    history.forEach(attempt -> counts.merge(attempt.status(), 1, Integer::sum));
    System.out.println("Attempts: " + counts + "; committed calls: " + journal.size());
    return HistoryChecker.check(List.copyOf(history), journal);
  }

  @Override
  public void close() {
    stopping = true;
    try {
      threads.forEach(CompletableFuture::join);
    } finally {
      connections.forEach(ClusterClient::close);
      connections.clear();
    }
  }

  private void addThreads(Duration patience) {
    ClusterClient leader = cluster.client().timeout(patience).connect();
    ClusterClient followers = cluster.client().timeout(patience).readFromFollowers().connect();
    connections.addAll(List.of(leader, followers));
    for (Kind kind : List.of(Kind.CALL, Kind.CALL, Kind.LEADER_READ, Kind.FOLLOWER_READ)) {
      Random own = new Random(random.nextLong());
      ClusterClient client = kind == Kind.FOLLOWER_READ ? followers : leader;
      threads.add(CompletableFuture.runAsync(() -> repeat(kind, client, own), Clients::spawn));
    }
  }

  static void spawn(Runnable work) {
    new Thread(work).start();
  }

  private void repeat(Kind kind, ClusterClient client, Random own) {
    while (!stopping) {
      List<Long> keys = new ArrayList<>(Registers.KEYS);
      Collections.shuffle(keys, own);
      int size = 2 + own.nextInt(kind == Kind.CALL ? 3 : keys.size() - 1);
      int writes = kind == Kind.CALL ? 1 + own.nextInt(size) : 0;
      long id = lastId.incrementAndGet();
      Transaction transaction = new Transaction(id, List.copyOf(keys.subList(0, size)), writes);
      if (kind == Kind.CALL ? sendInTurn(client, transaction) : send(client, transaction)) {
        succeeded.get(kind).incrementAndGet();
      }
      // The pause leaves a small machine the time to start nodes.
      LockSupport.parkNanos(own.nextInt(40_000_000));
    }
  }

  private boolean sendInTurn(ClusterClient client, Transaction call) {
    Lock lock = calling.readLock();
    lock.lock();
    try {
      return send(client, call);
    } finally {
      lock.unlock();
    }
  }

  /** Records an attempt, and returns whether it succeeded. */
  boolean send(ClusterClient client, Transaction transaction) {
    long start = System.nanoTime();
    Status status = Status.OK;
    List<Long> seen = List.of();
    try {
      seen = run(client, transaction);
    } catch (ClusterUnavailableException e) {
      status = e.isOutcomeUnknown() ? Status.UNKNOWN : Status.FAIL;
    } catch (CallFailedException e) {
      if (transaction.isQuery() || !Registers.isDoomed(transaction)) {
        throw e;
      }
      status = Status.FAIL;
    }
    history.add(new Attempt(transaction, start, System.nanoTime(), status, seen));
    return status == Status.OK;
  }

  private static List<Long> run(ClusterClient client, Transaction transaction) {
    if (transaction.isQuery()) {
      return Registers.query(client, transaction.keys());
    }
    ProcedureCall call = Registers.call(transaction);
    return Registers.versions(
        client.call(
            hasRequestId(transaction) ? call.withRequestId("call " + transaction.id()) : call));
  }

  private static boolean hasRequestId(Transaction transaction) {
    return !transaction.isQuery() && transaction.id() % 2 == 0;
  }
}
