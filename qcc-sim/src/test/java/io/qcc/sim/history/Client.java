package io.qcc.sim.history;

import io.qcc.api.Keys;
import io.qcc.api.Transaction;
import io.qcc.sim.history.Mix.Way;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;

/** One thread of a torture. It draws transactions, and runs each in a random way. */
final class Client {
  private static final int MAX_CROWD = 300;
  private static final int[] HOT_ROWS = {0, Rows.first(0) + 3};

  final List<Body> blockingCalls = new ArrayList<>();
  final List<Body> orderedTasks = new ArrayList<>();
  final List<Body> asyncCalls = new ArrayList<>();
  final FutureCalls futures;

  /** The most members of one of its crowds that held their key at once. */
  long largestCrowd;

  private final Torture torture;
  private final String name;
  private final SplittableRandom random;

  /** One set serves all calls, so a scheduler that did not copy it would be caught. */
  private final Keys keys = Keys.create();

  private int calls;

  Client(Torture torture, String name, SplittableRandom random) {
    this.torture = torture;
    this.name = name;
    this.random = random;
    this.futures = new FutureCalls(torture, random);
  }

  void runNext() {
    if (torture.mix == Mix.CROWDS && random.nextInt(100) == 0) {
      gatherCrowd();
      return;
    }
    Declaration declaration = new Declaration(random, torture.flaw);
    if (torture.mix == Mix.CROWDS && random.nextInt(10) > 0) {
      // Each hot row has a usual mode, or else no crowd of threads would form on it.
      int hot = random.nextInt(HOT_ROWS.length);
      boolean read = (hot + torture.seed) % 2 == 0;
      declaration.addKey(HOT_ROWS[hot], read ? Trace.READ : Trace.ACCUMULATE);
    } else {
      declaration.addRandom(torture.mix, 4);
    }
    run(torture.mix.ways.get(random.nextInt(torture.mix.ways.size())), declaration);
    futures.tend();
  }

  private void run(Way way, Declaration declaration) {
    declaration.declareIn(keys);
    try {
      switch (way) {
        case CALL -> torture.scheduler.call(keys, newBody(declaration, blockingCalls)::run);
        case TIMED -> timed(newBody(declaration, blockingCalls));
        case STEPS -> stepByStep(declaration, false);
        case OPPORTUNISTIC -> stepByStep(declaration, true);
        case ORDERED -> futures.submit(keys, newBody(declaration, orderedTasks));
        case CALL_ASYNC -> futures.callAsync(keys, newBody(declaration, asyncCalls));
        case COMPOSE_ASYNC ->
            futures.composeAsync(
                keys, newBody(declaration, asyncCalls), CompletableFuture.completedFuture(null));
      }
    } catch (InterruptedException | IOException planned) {
      // The body has changed nothing, so the history leaves it out.
      return;
    }
  }

  private void timed(Body body) throws InterruptedException, IOException {
    if (!torture.scheduler.tryRun(keys, timeout(), body::run)) {
      body.bar();
    }
  }

  private void stepByStep(Declaration declaration, boolean opportunistic)
      throws InterruptedException, IOException {
    Body body = newBody(declaration, blockingCalls);
    boolean early = random.nextBoolean();
    try (Transaction txn = torture.scheduler.acquire()) {
      declaration.declareIn(txn);
      if (!early) {
        txn.enqueue();
      }
      if (opportunistic) {
        txn.snapshot();
        body.read();
      }
      if (early) {
        txn.enqueue();
      }
      if (await(txn)) {
        body.start();
        if (!opportunistic || (torture.flaw != Flaw.SNAPSHOTS_TRUSTED && !txn.snapshotValid())) {
          body.read();
        }
        body.commit();
        if (random.nextBoolean()) {
          txn.finish();
        }
      }
    }
  }

  private boolean await(Transaction txn) throws InterruptedException {
    if (random.nextInt(16) == 0) {
      Thread.yield();
    }
    return switch (random.nextInt(5)) {
      case 0 -> txn.tryAwait();
      case 1 -> txn.tryAwait(timeout()) || txn.tryAwait(timeout());
      case 2 -> {
        txn.await();
        yield true;
      }
      default -> txn.await(timeout());
    };
  }

  /**
   * Starts many sharers of one row, whose stages keep it held until all have been called. A few
   * have a second key, so that they are members while they still wait elsewhere.
   */
  private void gatherCrowd() {
    int row = HOT_ROWS[random.nextInt(HOT_ROWS.length)];
    int mode = random.nextBoolean() ? Trace.READ : Trace.ACCUMULATE;
    CompletableFuture<Void> gate = new CompletableFuture<>();
    List<Body> members = new ArrayList<>();
    for (int left = 4 + random.nextInt(MAX_CROWD); left > 0; left--) {
      Declaration declaration = new Declaration(random, torture.flaw).addKey(row, mode);
      if (random.nextInt(50) == 0) {
        declaration.addRandom(torture.mix, 1);
      }
      boolean undeclared = torture.flaw == Flaw.CROWDS_DECLARE_ONLY_THREE && members.size() >= 3;
      Body body = newBody(declaration, asyncCalls);
      futures.composeAsync(undeclared ? keys.clear() : declaration.declareIn(keys), body, gate);
      members.add(body);
    }

    // This wait must be bounded, since a rival may stand between the members.
    for (int tries = 0; tries < 20 && members.stream().noneMatch(Body::hasStarted); tries++) {
      LockSupport.parkNanos(200_000);
    }
    long holding =
        members.stream().filter(body -> body.failure == null && body.hasStarted()).count();
    largestCrowd = Math.max(largestCrowd, holding);
    gate.complete(null);
  }

  private Body newBody(Declaration declaration, List<Body> kind) {
    Body body = new Body(torture, name, ++calls, declaration.accesses(), random.split());
    kind.add(body);
    return body;
  }

  private Duration timeout() {
    return Duration.ofNanos(random.nextInt(200_000) - 20_000);
  }
}
