package io.qcc.engine;

import io.qcc.api.KeySpace;
import io.qcc.api.Keys;
import io.qcc.api.Transaction;
import io.qcc.api.keys.DeclaredKeys;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The implementation of {@link Transaction}. It lets the user take the protocol's steps one by one,
 * and checks that they come in order.
 */
final class StepwiseTransaction implements Transaction {

  private final Engine engine;
  private final Protocol protocol;
  private final Keys declaring = Keys.create();

  /** The same set, as the engine reads it. */
  private final DeclaredKeys keys = (DeclaredKeys) declaring;

  private final KeySnapshot snapshot;

  /** The claim, from enqueue until the transaction ends, and otherwise null. */
  private @Nullable Claim claim;

  /** Whether the protocol is ours to release. If not, it is idle or among the orphans. */
  private boolean mustRelease;

  StepwiseTransaction(Engine engine) {
    this.engine = engine;
    this.protocol = new Protocol(engine);
    this.snapshot = new KeySnapshot(engine.versions);
  }

  @Override
  public Transaction read(long key) {
    declarable().read(key);
    return this;
  }

  @Override
  public Transaction read(Object key) {
    declarable().read(key);
    return this;
  }

  @Override
  public Transaction read(KeySpace space, long key) {
    declarable().read(space, key);
    return this;
  }

  @Override
  public Transaction write(long key) {
    declarable().write(key);
    return this;
  }

  @Override
  public Transaction write(Object key) {
    declarable().write(key);
    return this;
  }

  @Override
  public Transaction write(KeySpace space, long key) {
    declarable().write(space, key);
    return this;
  }

  @Override
  public Transaction accumulate(long key) {
    declarable().accumulate(key);
    return this;
  }

  @Override
  public Transaction accumulate(Object key) {
    declarable().accumulate(key);
    return this;
  }

  @Override
  public Transaction accumulate(KeySpace space, long key) {
    declarable().accumulate(space, key);
    return this;
  }

  @Override
  public Transaction readRange(KeySpace space, long from, long to) {
    declarable().readRange(space, from, to);
    return this;
  }

  @Override
  public Transaction writeRange(KeySpace space, long from, long to) {
    declarable().writeRange(space, from, to);
    return this;
  }

  @Override
  public Transaction declare(Keys more) {
    declarable().addAll(more);
    return this;
  }

  @Override
  public void enqueue() {
    if (claim != null) {
      throw new IllegalStateException(
          "The transaction is already enqueued: call finish() or close() first");
    }
    ThreadContext context = engine.context();
    // Our own protocol may be an orphan, and must be released before it is reused.
    engine.orphans.release();
    engine.admission.admit(keys, context, Wait.FOREVER);
    try {
      mustRelease = true;
      Claim pushed = protocol.push(keys, keys.details(), context);
      context.open.incrementAndGet();
      claim = pushed;
      engine.requireOpen();
    } catch (RuntimeException | Error e) {
      close();
      throw e;
    }
  }

  @Override
  public void await() throws InterruptedException {
    awaitInterruptibly(Wait.FOREVER);
  }

  @Override
  public boolean await(Duration timeout) throws InterruptedException {
    return awaitInterruptibly(Wait.nanos(timeout));
  }

  @Override
  public void awaitUninterruptibly() {
    awaitTurn(Wait.FOREVER, false);
  }

  @Override
  public boolean tryAwait() {
    Claim own = enqueued("tryAwait");
    adopt(own);
    if (own.isRunning()) {
      return true;
    }
    Claim blocker = protocol.advance(own, keys);
    if (blocker != null) {
      protocol.prepareToWait(own, blocker);
    }
    return blocker == null;
  }

  @Override
  public boolean tryAwait(Duration timeout) throws InterruptedException {
    boolean granted = awaitTurn(Wait.nanos(timeout), true);
    if (!granted && Thread.currentThread().isInterrupted()) {
      giveUp();
    }
    return granted;
  }

  @Override
  public void snapshot() {
    snapshot.take(keys);
  }

  @Override
  public boolean snapshotValid() {
    if (!snapshot.isTaken()) {
      throw new IllegalStateException("snapshotValid() needs snapshot() first");
    }
    return snapshot.isValid(keys);
  }

  @Override
  public void finish() {
    if (!enqueued("finish").isRunning()) {
      throw new IllegalStateException(
          "finish() needs await() first; to give up before the turn, call close()");
    }
    close();
  }

  @Override
  public void close() {
    ThreadContext owner = claim == null ? null : claim.context;
    if (owner != null) {
      owner.open.decrementAndGet();
    }
    claim = null;
    boolean woke = false;
    try {
      if (mustRelease) {
        mustRelease = false;
        woke = protocol.release();
      }
    } catch (VirtualMachineError noRoomForACall) {
      // Any call could fail again, so the protocol is linked to the orphans without one.
      synchronized (engine.orphans) {
        protocol.nextOrphan = engine.orphans.newest;
        engine.orphans.newest = protocol;
      }
    }
    snapshot.clear();
    keys.removeAll();
    if (woke) {
      engine.calls.dispatcher.dispatch();
    }
  }

  private boolean awaitInterruptibly(long timeoutNanos) throws InterruptedException {
    boolean granted = awaitTurn(timeoutNanos, true);
    if (!granted) {
      giveUp();
    }
    return granted;
  }

  private void giveUp() throws InterruptedException {
    close();
    engine.counters.countGivingUp();
  }

  /**
   * Waits for the turn, and returns whether it came. If it throws before the turn, the transaction
   * has ended. If it returns false, the claim still waits, and no wake-up is lost: the next wait
   * advances and registers anew, and so sees who is DONE by then.
   */
  private boolean awaitTurn(long timeoutNanos, boolean interruptible) {
    Claim own = enqueued("await");
    ThreadContext context = adopt(own);
    if (own.isRunning()) {
      return true;
    }
    try {
      context.refuseNesting("await");
      if (interruptible && context.thread.isInterrupted()) {
        return false;
      }
      Claim blocker = protocol.advance(own, keys);
      return blocker == null
          || new Wait(engine, context, timeoutNanos, interruptible)
              .forTurn(protocol, own, keys, blocker, 1);
    } catch (RuntimeException | Error e) {
      if (!own.isRunning()) {
        close();
      }
      throw e;
    }
  }

  /** Makes the current thread the claim's owner, if the transaction has changed hands. */
  private ThreadContext adopt(Claim own) {
    ThreadContext previous = own.context;
    if (previous != null && previous.thread == Thread.currentThread()) {
      return previous;
    }
    ThreadContext context = engine.context();
    context.open.incrementAndGet();
    own.context = context;
    if (previous != null) {
      previous.open.decrementAndGet();
    }
    return context;
  }

  private Keys declarable() {
    if (claim != null) {
      throw new IllegalStateException(
          "Keys must be declared before enqueue(): call finish() or close() to start afresh");
    }
    return declaring;
  }

  private Claim enqueued(String method) {
    if (claim == null) {
      throw new IllegalStateException(method + "() needs enqueue() first");
    }
    return claim;
  }
}
