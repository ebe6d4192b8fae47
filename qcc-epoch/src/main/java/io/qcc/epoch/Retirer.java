package io.qcc.epoch;

import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What the containers add to the JDK's collections: each removed value is reclaimed once. */
record Retirer<T>(EpochDomain domain, Consumer<? super T> reclaim) {
  Retirer {
    Objects.requireNonNull(domain, "domain");
    Objects.requireNonNull(reclaim, "reclaim");
  }

  /** Runs a removal unless the backlog refuses, and retires what it returns. */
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
