package io.qcc.epoch;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The objects that are pinned, compared by identity.
 *
 * <p>A pin is taken inside a guard or by an online reader, so by the end of a retired object's
 * grace period all its pins are in this table, and one look-up is enough. If the object is pinned,
 * its last pin defers the callback again. The callback then waits for another grace period and
 * looks once more, since a reader may have got the object from that pin.
 */
final class PinTable {
  private final Reclaimer reclaimer;

  /**
   * A {@link Holders} is touched only inside the map's atomic updates, or after its removal, so it
   * needs no lock.
   */
  private final Map<Identity, Holders> pinned = new ConcurrentHashMap<>();

  PinTable(Reclaimer reclaimer) {
    this.reclaimer = reclaimer;
  }

  <T> Pin<T> pin(T object) {
    pinned.compute(
        new Identity(Objects.requireNonNull(object, "object")),
        (key, known) -> {
          Holders holders = known == null ? new Holders() : known;
          holders.count++;
          return holders;
        });
    return new Pin<>(this, object);
  }

  void unpin(Object object) {
    List<Runnable> due = new ArrayList<>();
    pinned.computeIfPresent(
        new Identity(object),
        (key, holders) -> {
          if (--holders.count > 0) {
            return holders;
          }
          due.addAll(holders.postponed);
          return null;
        });
    due.forEach(reclaimer::resubmit);
  }

  /** Returns a callback that reclaims the object, or leaves that to its last pin. */
  <T> Runnable whenUnpinned(T object, Consumer<? super T> reclaim) {
    Objects.requireNonNull(object, "object");
    Objects.requireNonNull(reclaim, "reclaim");
    return () -> {
      if (!postpone(object, whenUnpinned(object, reclaim))) {
        reclaim.accept(object);
      }
    };
  }

  private boolean postpone(Object object, Runnable reclaim) {
    return pinned.computeIfPresent(
            new Identity(object),
            (key, holders) -> {
              holders.postponed.add(reclaim);
              return holders;
            })
        != null;
  }

  private static final class Holders {
    final List<Runnable> postponed = new ArrayList<>();
    int count;
  }

  private record Identity(Object object) {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Identity identity && identity.object == object;
    }

    @Override
    public int hashCode() {
      return System.identityHashCode(object);
    }
  }
}
