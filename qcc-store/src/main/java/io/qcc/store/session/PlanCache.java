package io.qcc.store.session;

import io.qcc.engine.jvm.Headroom;
import io.qcc.store.schema.Type;
import io.qcc.store.sql.syntax.WantedKeys;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The prepared statements that were used lately, by their text and the types of their values. It is
 * bounded in entries and in bytes. Thread-safe, and a look-up takes no lock.
 *
 * <p>Eviction is by a clock: the oldest entry goes, unless it has been used since the hand last
 * passed it. So a stream of statements that each run once does not push out those that repeat.
 */
final class PlanCache {
  static final int MAX_ENTRIES = 1024;
  static final long MAX_BYTES = Math.min(16 << 20, Runtime.getRuntime().maxMemory() / 64);

  /** A statement that would take more than this share of the cache is prepared each time. */
  private static final int LARGEST_SHARE = 8;

  private final Map<Key, Entry> entries = new ConcurrentHashMap<>();

  // These are guarded by this, as is each change to the map.
  private final Deque<Entry> clock = new ArrayDeque<>();
  private long bytes;

  @Nullable PreparedSql get(Key key) {
    Entry entry = entries.get(key);
    if (entry == null) {
      return null;
    } else if (!entry.used) {
      entry.used = true;
    }
    return entry.statement;
  }

  /** Adds a statement, or replaces it by one that was bound in a newer version of the catalog. */
  void put(Key key, PreparedSql statement) {
    long weight = PlanWeight.of(statement, MAX_BYTES / LARGEST_SHARE);
    if (weight > MAX_BYTES / LARGEST_SHARE) {
      return;
    }
    Headroom.require(Headroom.STEP_KILOBYTES); // The collections would not survive an overflow.
    synchronized (this) {
      Entry entry = entries.get(key);
      if (entry == null) {
        // The map comes last, so that a full heap cannot leave an entry that is never evicted.
        entry = new Entry(key, statement);
        clock.add(entry);
        entries.put(key, entry);
      } else if (statement.catalogVersion() <= entry.statement.catalogVersion()) {
        return; // An old snapshot's plan must not displace the one that most executions need.
      }
      bytes += weight - entry.weight;
      entry.weight = weight;
      entry.statement = statement;
      evictBeyondBounds();
    }
  }

  int size() {
    return entries.size();
  }

  private void evictBeyondBounds() {
    assert Thread.holdsLock(this);
    // Look-ups may mark entries as fast as the hand clears them, so it goes round only once.
    int chances = clock.size();
    while (!clock.isEmpty() && (clock.size() > MAX_ENTRIES || bytes > MAX_BYTES)) {
      Entry oldest = clock.remove();
      if (oldest.used && chances-- > 0) {
        oldest.used = false;
        clock.add(oldest);
      } else {
        entries.remove(oldest.key, oldest);
        bytes -= oldest.weight;
      }
    }
  }

  /** A type is null for a NULL. */
  record Key(String sql, List<@Nullable Type> types, @Nullable WantedKeys keys) {
    // These are written out, because linking the generated ones would slow a process's first query.
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Key key
          && key.sql.equals(sql)
          && key.types.equals(types)
          && Objects.equals(key.keys, keys);
    }

    @Override
    public int hashCode() {
      return 31 * sql.hashCode() + types.hashCode();
    }
  }

  private static final class Entry {
    final Key key;

    // These two are written under the cache's lock.
    volatile PreparedSql statement;
    long weight;

    /** Whether it was looked up since the hand last passed. It is a hint, and needs no ordering. */
    boolean used;

    Entry(Key key, PreparedSql statement) {
      this.key = key;
      this.statement = statement;
    }
  }
}
