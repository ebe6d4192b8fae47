package io.qcc.epoch;

import java.util.Arrays;
import java.util.stream.Stream;

/** What one domain knows of one thread. Confined to that thread. */
final class Reader {
  final EpochDomain domain;
  final Slot slot = new Slot(this, null);

  /** Its quiescent-state readers that are online. */
  int online;

  /** Whether it is waiting for a grace period, and so may be running a hook. */
  boolean waiting;

  /**
   * Reused, so that entering allocates nothing, and in rotation, so that closing a guard a second
   * time does not close the one entered after it.
   */
  private Guard[] guards = {};

  private int nextGuard;
  private int depth;

  Reader(EpochDomain domain) {
    this.domain = domain;
  }

  boolean isInside() {
    return depth > 0;
  }

  Guard enter() {
    if (depth * 2 >= guards.length) {
      addGuards();
    }
    Guard guard;
    do {
      guard = guards[nextGuard++ & (guards.length - 1)];
    } while (guard.open);
    guard.open = true;
    if (depth++ == 0) {
      slot.announce(domain.periods.epoch());
    }
    return guard;
  }

  void leave() {
    if (--depth == 0) {
      slot.withdraw();
    }
  }

  /** Closes the guards that are open, and returns whether there were any. */
  boolean abandon() {
    boolean any = isInside();
    Stream.of(guards).filter(guard -> guard.open).forEach(Guard::close);
    return any;
  }

  private void addGuards() {
    Guard[] old = guards;
    guards = new Guard[Math.max(8, old.length * 2)];
    Arrays.setAll(guards, index -> index < old.length ? old[index] : new Guard(this));
  }
}
