package io.qcc.epoch;

import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The state that one domain keeps for one thread: its guards, and how deeply they are nested.
 * Confined to that thread.
 *
 * <p>The slot announces an epoch exactly while the depth is above zero. Any call may overflow the
 * stack, and that must not break this rule. So the depth changes only after the last call that
 * could fail.
 */
final class Participant {
  final EpochDomain domain;
  final ReaderSlot slot = new ReaderSlot(this, null);

  /** The number of the thread's quiescent-state readers that are online. */
  int online;

  /** Whether it is waiting for a grace period, and so may be running a hook. */
  boolean waiting;

  /**
   * The thread's guards. They are reused, so that entering allocates nothing. They are handed out
   * in rotation, so that closing a guard a second time by mistake does not close the one that was
   * entered next.
   */
  private Guard[] guards = {};

  private int nextGuard;
  private int depth;

  Participant(EpochDomain domain) {
    this.domain = domain;
  }

  boolean isInside() {
    return depth > 0;
  }

  /** Opens a guard. If it throws, nothing has been entered. */
  Guard enter() {
    if (depth * 2 >= guards.length) {
      addGuards();
    }
    Guard guard;
    do {
      guard = guards[nextGuard++ & (guards.length - 1)];
    } while (guard.open);
    if (depth == 0) {
      try {
        slot.announce(domain.periods.epoch());
        if (domain.isClosedToThisThread()) {
          throw Reclaimer.closedFailure();
        }
      } catch (RuntimeException | Error e) {
        slot.epoch = ReaderSlot.IDLE;
        throw e;
      }
    }
    guard.open = true;
    depth++;
    return guard;
  }

  /** Closes a guard. If it throws, the guard is still open. */
  void leave(Guard guard) {
    if (depth == 1) {
      slot.withdraw();
    }
    depth--;
    guard.open = false;
  }

  <T extends @Nullable Object> T withGuard(Function<? super Protection, T> reading) {
    Guard guard = enter();
    try {
      return reading.apply(guard);
    } finally {
      try {
        if (guard.open) {
          leave(guard);
        }
      } catch (StackOverflowError noRoomForACall) {
        // This does the work of leave with assignments only, which need no stack.
        guard.open = false;
        if (--depth == 0) {
          slot.epoch = ReaderSlot.IDLE;
        }
      }
    }
  }

  /** Closes the guards that are open, and returns whether there were any. */
  boolean closeOpenGuards() {
    boolean any = isInside();
    Stream.of(guards).filter(guard -> guard.open).forEach(Guard::close);
    return any;
  }

  private void addGuards() {
    Guard[] old = guards;
    Guard[] more = new Guard[Math.max(8, old.length * 2)];
    Arrays.setAll(more, index -> index < old.length ? old[index] : new Guard(this));
    guards = more;
  }
}
