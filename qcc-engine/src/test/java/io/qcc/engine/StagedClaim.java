package io.qcc.engine;

import io.qcc.api.keys.Mode;
import java.util.concurrent.atomic.AtomicLong;

/** A player that follows the protocol as a thread does, but notes a wake-up and does not park. */
final class StagedClaim extends Player {
  private final Engine engine;
  private final Protocol protocol;
  private final Claim claim;
  private Alarm alarm;

  /** Pushes all that it uses so far. If that is nothing, {@link #push} may add keys. */
  StagedClaim(Engine engine, KeyNotation uses) {
    super(uses);
    this.engine = engine;
    this.protocol = new Protocol(engine);
    ThreadContext context = new ThreadContext(engine, Thread.currentThread());
    context.laneHint = 0;
    this.claim = protocol.push(uses.declared(), uses.declared().details(), context);
    if (uses.keys.size() + uses.declared().rangeCount() == 0) {
      // It has pushed an entry without a key. Later walks stop there, so one must go on from it.
      Entry keyless = engine.queues.newestLive(engine.queues.queueOf(0));
      protocol.walks.startAt(keyless.livePrev(), claim);
    }
  }

  void setId(long id) {
    claim.id(new AtomicLong(id - 1));
  }

  /** Takes a place on one key's list. No bucket counts it, so the engine must have no lanes. */
  void push(char key, char mode) {
    uses.add("" + mode + key);
    Entry entry = protocol.places.joinList(claim, key, KeyNotation.mode(mode));
    protocol.walks.startAt(entry.livePrev(), claim);
  }

  /** Does as {@link #push}, but stalls between finding a crowd and joining it. */
  Runnable startPush(char key, char letter) {
    Mode mode = KeyNotation.mode(letter);
    Entry found = mode.isShared() ? engine.queues.newestSharer(key, mode) : null;
    return () -> {
      if (found != null
          && found.owner instanceof Crowd crowd
          && protocol.places.memberships.tryJoin(crowd, claim, key, mode)) {
        uses.add("" + letter + key);
        protocol.walks.startAt(found.livePrev(), claim);
      } else {
        push(key, letter);
      }
    };
  }

  /** Returns whom it last had to wait for, or null. */
  Claim blocker() {
    return alarm == null ? null : alarm.blocker;
  }

  @Override
  void advance() {
    while (!claim.isRunning()) {
      stopWaiting();
      Claim blocker = protocol.advance(claim, uses.declared());
      if (blocker != null) {
        protocol.prepareToWait(claim, blocker);
        alarm = new Alarm(blocker);
        if (blocker.tryAddWaiter(alarm)) {
          return;
        }
      }
    }
  }

  @Override
  void end() {
    stopWaiting();
    if (protocol.release()) {
      engine.calls.dispatcher.dispatch();
    }
  }

  @Override
  boolean holdsKeys() {
    return claim.isRunning();
  }

  @Override
  boolean isBlocked() {
    return alarm != null && !alarm.over;
  }

  @Override
  boolean hasEnded() {
    return claim.isDone();
  }

  private void stopWaiting() {
    if (isBlocked()) {
      alarm.over = true;
      alarm.blocker.unlinkWaiters();
    }
    alarm = null;
  }

  private static final class Alarm extends Waiter {
    final Claim blocker;
    boolean over;

    Alarm(Claim blocker) {
      this.blocker = blocker;
    }

    @Override
    boolean isOver() {
      return over;
    }

    @Override
    void wake() {
      // A thread that is woken too early parks again, and nobody wakes it a second time.
      over |= blocker.isDone();
    }
  }
}
