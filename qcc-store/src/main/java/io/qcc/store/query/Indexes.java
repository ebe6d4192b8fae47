package io.qcc.store.query;

import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.expr.Expr;
import io.qcc.store.plan.IndexDefinition;
import io.qcc.store.table.RowKey;
import io.qcc.store.table.TableVersion;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** Chooses how to find a table's rows, and keeps the indexes that have been built. Thread-safe. */
public final class Indexes {
  /** A build costs about as much as this many scans. */
  private static final int SCANS_PER_BUILD = 16;

  /** By their names, as the catalog spells them. */
  private final Map<String, Index> built = new ConcurrentHashMap<>();

  /** A way to find candidates, which the filters then check. */
  record Access(String name, Supplier<RoaringBitmap> search) {}

  /** Lets go of an index, after it has been dropped. */
  public void forget(String name) {
    built.remove(name);
  }

  /** Prefers the key, and then the index that the most leading columns narrow. */
  Optional<Access> choose(From from, Context context) {
    PinnedSnapshot snapshot = context.snapshot();
    if (from.root() < 0) {
      return Optional.empty();
    }
    TableVersion table = from.rootTable();
    Map<Integer, List<Bounds>> wanted = new HashMap<>();
    for (Expr filter : from.filters()) {
      List<Bounds> bounds = Bounds.of(filter);
      if (!bounds.isEmpty() && bounds.get(0).column().source() == from.root()) {
        wanted.merge(bounds.get(0).column().column(), bounds, Indexes::narrower);
      }
    }
    List<List<Bounds>> onKey =
        leading(IntStream.of(table.layout.keyColumns).boxed().toList(), wanted);
    if (snapshot.version.tables().get(table.layout.name()) != table) {
      return Optional.empty();
    } else if (table.layout.hasKey()
        && onKey.size() == table.layout.keyColumns.length
        && onKey.stream().allMatch(bounds -> bounds.size() == 1 && bounds.get(0).isPoint())) {
      return Optional.of(new Access("its key", () -> byKey(table, onKey, snapshot)));
    }
    // A view's earlier snapshot may have the table from before a column was added.
    return context.definitions().indexesOn(table.layout.name()).stream()
        .filter(index -> wanted.containsKey(index.columns().get(0)))
        .filter(index -> Collections.max(index.columns()) < table.columns.length)
        .filter(index -> builtAs(index) != null || canBuild(index, table, context))
        .max(Comparator.comparingInt(index -> score(leading(index.columns(), wanted))))
        .map(
            index ->
                new Access(
                    (index.inverted() ? "the inverted index " : "the ordered index ")
                        + index.name(),
                    () ->
                        indexOf(index, table, context)
                            .search(table, leading(index.columns(), wanted))));
  }

  private Index indexOf(IndexDefinition definition, TableVersion table, Context context) {
    Index index = builtAs(definition);
    if (index == null
        || (index.stalePagesRead.get() > (long) SCANS_PER_BUILD * table.pageCount()
            && canBuild(definition, table, context))) {
      index = new Index(table, definition, context);
      built.put(definition.name(), index);
      // A drop publishes the catalog and then forgets, so either that or this removes the index.
      if (!context.definitions().isCurrent(definition.name(), List.of(table))) {
        forget(definition.name());
      }
    }
    return index;
  }

  /** A name may stand for different indexes in different snapshots. */
  private @Nullable Index builtAs(IndexDefinition definition) {
    Index index = built.get(definition.name());
    return index != null && index.definition.equals(definition) ? index : null;
  }

  private static boolean canBuild(IndexDefinition index, TableVersion table, Context context) {
    return context.budget().hasRoomFor(Index.bytesToBuild(table, index));
  }

  private static RoaringBitmap byKey(
      TableVersion table, List<List<Bounds>> parts, PinnedSnapshot snapshot) {
    RowKey key;
    try {
      key = table.layout.keyOf(parts.stream().map(bounds -> bounds.get(0).low()).toList());
    } catch (IllegalArgumentException noSuchValue) {
      return new RoaringBitmap();
    }
    int rowId = snapshot.pager.reading(() -> table.rowIdOf(key));
    return rowId < 0 ? new RoaringBitmap() : RoaringBitmap.bitmapOf(rowId);
  }

  /** Points, and then at most one column of ranges. */
  private static List<List<Bounds>> leading(
      List<Integer> columns, Map<Integer, List<Bounds>> wanted) {
    List<List<Bounds>> leading = new ArrayList<>();
    for (int column : columns) {
      List<Bounds> bounds = wanted.get(column);
      if (bounds == null || score(leading) % 2 == 1) {
        break;
      }
      leading.add(bounds);
    }
    return leading;
  }

  private static int score(List<List<Bounds>> leading) {
    return leading.stream().mapToInt(bounds -> arePoints(bounds) ? 2 : 1).sum();
  }

  private static boolean arePoints(List<Bounds> bounds) {
    return bounds.stream().allMatch(Bounds::isPoint);
  }

  /** Either alone would be correct. Two open ranges make one, as in BETWEEN. */
  private static List<Bounds> narrower(List<Bounds> one, List<Bounds> other) {
    if (arePoints(one) || arePoints(other) || one.size() + other.size() > 2) {
      return arePoints(other) ? other : one;
    }
    Bounds low = one.get(0).low() != null ? one.get(0) : other.get(0);
    Bounds high = one.get(0).high() != null ? one.get(0) : other.get(0);
    return List.of(
        new Bounds(low.column(), low.low(), low.lowOpen(), high.high(), high.highOpen(), false));
  }
}
