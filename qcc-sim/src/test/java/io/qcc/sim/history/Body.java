package io.qcc.sim.history;

import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The work of one transaction, on whichever thread it runs. Bodies share nothing but the counters,
 * so only the scheduler orders them.
 */
final class Body {
  private static final VarHandle COUNTER = MethodHandles.arrayElementVarHandle(int[].class);

  /** What the body throws instead of committing, or null. */
  final IOException failure;

  private final Torture torture;
  private final SplittableRandom random;
  private final Trace plan;
  private final AtomicInteger starts = new AtomicInteger();
  private volatile boolean barred;
  private volatile Trace committed;

  Body(Torture torture, String client, int number, int[] accesses, SplittableRandom random) {
    this.torture = torture;
    this.random = random;
    this.failure = random.nextInt(50) == 0 ? new IOException("planned") : null;
    this.plan = new Trace(client, number, System.nanoTime(), 0, accesses, new int[accesses.length]);
  }

  Body run() throws IOException {
    start();
    read();
    return commit();
  }

  void start() {
    if (starts.incrementAndGet() > 1) {
      torture.outcomeFaults.add(this + " ran twice");
    }
  }

  void read() {
    for (int i = 0; i < plan.size(); i++) {
      if (plan.observes(i)) {
        plan.seen()[i] = torture.counters[plan.row(i)];
      }
      maybeYield();
    }
  }

  Body commit() throws IOException {
    if (failure != null) {
      throw failure;
    }
    for (int i = 0; i < plan.size(); i++) {
      commit(i);
      maybeYield();
    }
    if (torture.closed) {
      torture.outcomeFaults.add(this + " ran after the scheduler had closed");
    }

    // The end is taken while the keys are held, which orders more pairs than the return would.
    committed =
        new Trace(
            plan.client(),
            plan.number(),
            plan.startNanos(),
            System.nanoTime(),
            plan.accesses(),
            plan.seen());
    return this;
  }

  private void commit(int index) {
    int row = plan.row(index);
    if (!plan.observes(index)) {
      plan.seen()[index] = (int) COUNTER.getAndAdd(torture.counters, row, 1);
      return;
    }
    if ((int) COUNTER.getOpaque(torture.counters, row) != plan.seen()[index]) {
      torture.exclusionFaults.add(plan.describe(index) + " changed under " + this);
    }
    if (plan.changes(index)) {
      torture.counters[row] = plan.seen()[index] + 1;
    }
  }

  /** Notes that the caller has given up in time, so that the body must never start. */
  void bar() {
    barred = true;
  }

  boolean hasStarted() {
    return starts.get() > 0;
  }

  boolean startedThoughBarred() {
    return barred && hasStarted();
  }

  /** Returns what the body did, or null if it has not committed. */
  Trace committed() {
    return committed;
  }

  /** On a busy machine a yield costs a time slice, so a body makes few, however many its rows. */
  private void maybeYield() {
    if (random.nextInt(16 * plan.size()) == 0) {
      Thread.yield();
    }
  }

  @Override
  public String toString() {
    return plan.toString();
  }
}
