package io.qcc.store.page;

import java.util.LinkedList;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Keeps the pages that some tables had at the end of one generation. See {@link PinList}. */
public final class Pin {
  /** The last generation whose pages it can see. */
  public final long generation;

  /** The ids of its tables, or null for all tables. Never changed. */
  private final @Nullable Set<Integer> tables;

  final long takenNanos = System.nanoTime();

  // These are guarded by the list.
  boolean isSnapshot;
  boolean isClosing;

  @SuppressWarnings("JdkObsolete") // A commit adds to it, and must never have to copy it.
  final Queue<Page> retained = new LinkedList<>();

  @Nullable Pin older;
  @Nullable Pin newer;

  Pin(long generation, @Nullable Set<Integer> tables) {
    this.generation = generation;
    this.tables = tables;
  }

  boolean covers(int tableId) {
    return !isClosing && (tables == null || tables.contains(tableId));
  }
}
