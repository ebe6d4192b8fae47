package io.qcc.sim.history;

import io.qcc.api.OrderedExecutor;
import io.qcc.api.Scheduler;
import io.qcc.sim.history.FutureCall.Outcome;
import io.qcc.sim.workload.Faults;
import io.qcc.testing.Actors;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.Stream;

/** One run of random clients against a scheduler, and the faults that it shows. */
final class Torture {
  final Scheduler scheduler;
  final Mix mix;
  final Flaw flaw;
  final long seed;
  final int[] counters = new int[Rows.COUNT];
  final OrderedExecutor ordered;
  final List<Executor> executors;

  // Each check has its own list, since a list names only its first few faults.
  final Faults exclusionFaults = new Faults();
  final Faults outcomeFaults = new Faults();
  private final Faults historyFaults = new Faults();
  private final Faults orderFaults = new Faults();

  /** Set once the scheduler has closed. */
  volatile boolean closed;

  private final ExecutorService pool = Executors.newFixedThreadPool(2);
  private final ExecutorService forkJoinPool = new ForkJoinPool(2);
  private final List<Client> clients = new ArrayList<>();
  private final Set<Outcome> outcomes = EnumSet.noneOf(Outcome.class);

  /** Takes over the scheduler. */
  Torture(Scheduler scheduler, Mix mix, Flaw flaw, long seed) {
    this.scheduler = scheduler;
    this.mix = mix;
    this.flaw = flaw;
    this.seed = seed;
    this.ordered = scheduler.ordered(2);
    this.executors = List.of(pool, forkJoinPool, Runnable::run);
  }

  /** Makes that many calls from each client, and returns the first faults of each check. */
  List<String> run(Actors actors, int callsEach) {
    try {
      runClients(actors, callsEach);
      actors.run("closer", this::close).join();
    } catch (AssertionError failure) {
      throw new AssertionError(this + " failed, with these queues:\n" + scheduler.dump(), failure);
    } finally {
      pool.shutdown();
      forkJoinPool.shutdown();
    }
    check();
    return Stream.of(historyFaults, exclusionFaults, orderFaults, outcomeFaults)
        .flatMap(faults -> faults.named().stream())
        .toList();
  }

  /** Returns the ways in which futures ended. */
  Set<Outcome> outcomes() {
    return outcomes;
  }

  long largestCrowd() {
    return clients.stream().mapToLong(client -> client.largestCrowd).max().orElseThrow();
  }

  private void runClients(Actors actors, int callsEach) {
    SplittableRandom seeds = new SplittableRandom(seed);
    for (int number = 0; number < mix.clients; number++) {
      clients.add(new Client(this, "client " + number, seeds.split()));
    }
    AtomicReferenceArray<Thread> threads = new AtomicReferenceArray<>(mix.clients);
    actors.runAll(
        mix.clients,
        number -> {
          threads.set(number, Thread.currentThread());
          SplittableRandom random = new SplittableRandom(seed * mix.clients + number);
          for (int call = 0; call < callsEach; call++) {
            Thread victim = threads.get(random.nextInt(mix.clients));
            if (victim != null && random.nextInt(40) == 0) {
              victim.interrupt();
            }
            clients.get(number).runNext();
          }
        });
  }

  /** The clients leave their last calls in flight, and closing must wait for those. */
  private void close() {
    closed = flaw == Flaw.CLOSE_NOT_AWAITED;
    scheduler.close();
    closed = true;
    clients.forEach(client -> client.futures.all.forEach(call -> outcomes.add(call.await())));
  }

  private void check() {
    List<Body> bodies = new ArrayList<>();
    for (Client client : clients) {
      Stream.of(client.blockingCalls, client.orderedTasks, client.asyncCalls)
          .forEach(bodies::addAll);
      CallOrderChecker.check(committed(client.orderedTasks), orderFaults);
      CallOrderChecker.check(committed(client.asyncCalls), orderFaults);
    }
    new HistoryChecker(committed(bodies), historyFaults).check();
    bodies.stream()
        .filter(Body::startedThoughBarred)
        .forEach(body -> outcomeFaults.add(body + " ran after it was given up or rejected"));
  }

  private static List<Trace> committed(List<Body> bodies) {
    return bodies.stream().map(Body::committed).filter(Objects::nonNull).toList();
  }

  @Override
  public String toString() {
    return mix + " with seed " + seed;
  }
}
