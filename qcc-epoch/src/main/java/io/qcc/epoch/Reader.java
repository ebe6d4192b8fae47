package io.qcc.epoch;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The guards of one thread in one domain. Confined to that thread. */
final class Reader {
  final Slot slot = new Slot(this);

  /**
   * Reused, so that entering allocates nothing, and in rotation, so that closing a guard a second
   * time does not close the one entered after it.
   */
  private @Nullable Guard[] guards = new Guard[8];

  private int nextGuard;
  private int depth;

  boolean isInside() {
    return depth > 0;
  }

  Guard enter(GracePeriods periods) {
    Guard guard = closedGuard();
    guard.open = true;
    if (depth++ == 0) {
      slot.announce(periods.epoch());
    }
    return guard;
  }

  void leave() {
    if (--depth == 0) {
      slot.withdraw();
    }
  }

  private Guard closedGuard() {
    if (depth * 2 > guards.length) {
      guards = Arrays.copyOf(guards, guards.length * 2);
    }
    while (true) {
      int index = nextGuard++ & (guards.length - 1);
      Guard guard = guards[index];
      if (guard == null) {
        guard = new Guard(this);
        guards[index] = guard;
      }
      if (!guard.open) {
        return guard;
      }
    }
  }
}
