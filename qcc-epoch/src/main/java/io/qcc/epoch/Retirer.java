package io.qcc.epoch;

import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The logic that all containers share. It wraps a removal from a JDK collection so that the removed
 * value is reclaimed exactly once.
 */
record Retirer<T>(EpochDomain domain, Consumer<? super T> reclaim) {
  Retirer {
    Objects.requireNonNull(domain, "domain");
    Objects.requireNonNull(reclaim, "reclaim");
  }

  /**
   * Runs a removal, and retires and returns the value that it yields, if any. If the backlog is
   * full or closed, it throws before anything is removed.
   */
  @Nullable T retire(Supplier<@Nullable T> removal) {
    domain.reclaimer.reserve();
    T removed = null;
    try {
      removed = removal.get();
      return removed;
    } finally {
      if (removed == null) {
        domain.reclaimer.cancel();
      } else {
        domain.reclaimer.submit(domain.pins.whenUnpinned(removed, reclaim));
      }
    }
  }

  /** Repeats a removal until it finds nothing. */
  void retireAll(Supplier<@Nullable T> removal) {
    T removed;
    do {
      removed = retire(removal);
    } while (removed != null);
  }

  /** Returns the replaced value, or null if it was replaced by itself and so is still in use. */
  static <T> @Nullable T unlessSame(@Nullable T old, @Nullable T next) {
    return old == next ? null : old;
  }
}
