package io.qcc.store.query;

import io.qcc.store.expr.Expr;
import io.qcc.store.page.PackedPage;
import io.qcc.store.page.Page;
import io.qcc.store.page.SelectionVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.PeekableIntIterator;
import org.roaringbitmap.RoaringBitmap;

/** Takes the root table's pages through the filters and joins: each as early as it can go. */
final class Scan {
  private final From from;
  private final Context context;
  private final List<UnaryOperator<Consumer<Batch>>> steps = new ArrayList<>();
  private final List<Range> zones = new ArrayList<>();
  private final List<Supplier<Sieve>> sieves = new ArrayList<>();
  private final @Nullable RoaringBitmap candidates;

  Scan(From from, Context context) {
    this.from = from;
    this.context = context;
    this.candidates =
        AccessChooser.choose(from, context).map(access -> access.search().get()).orElse(null);
    List<Expr> filters = new ArrayList<>(from.filters());
    List<Lookup> lookups = new ArrayList<>();
    for (From.Join join : from.joins()) {
      lookups.add(new Lookup(from, join, context));
      filters.removeAll(join.left() ? List.of() : from.localTo(join));
    }
    lookups.sort(Comparator.comparingDouble(lookup -> lookup.join.left() ? 2 : lookup.selectivity));
    BitSet joined = new BitSet();
    joined.set(Math.max(0, from.root()));
    addFilters(filters, joined);
    while (!lookups.isEmpty()) {
      Lookup lookup =
          lookups.stream().filter(next -> canJoin(next.join, joined)).findFirst().orElseThrow();
      lookups.remove(lookup);
      steps.add(next -> new Probe(from, lookup, context.budget(), next));
      if (lookup.byCell && !lookup.join.left()) {
        zones.add(new Range(lookup.join.probes().get(0), lookup.min, lookup.max));
        if (lookup.selectivity < 1) {
          addSieve(
              lookup.join.probes().get(0), (rows, page) -> rows.keepMarked(page, lookup.marks));
        }
      }
      joined.set(lookup.join.source());
      addFilters(filters, joined);
    }
  }

  /** Returns the pages that may hold a row, in order. */
  int[] pages() {
    if (from.root() < 0) {
      return new int[1];
    }
    IntStream.Builder pages = IntStream.builder();
    int count = from.rootTable().pageCount();
    for (long page = nextPage(0); page >= 0 && page < count; page = nextPage(page + 1)) {
      pages.add((int) page);
    }
    return pages.build().toArray();
  }

  <S extends Consumer<Batch>> List<S> run(Supplier<S> sinks) {
    return run(pages(), sinks);
  }

  /** Gives each thread a sink, and returns those. */
  <S extends Consumer<Batch>> List<S> run(int[] pages, Supplier<S> sinks) {
    List<Pipeline<S>> used =
        Crew.share(
            context.budget(),
            pages.length,
            () -> new Pipeline<>(sinks.get()),
            (pipeline, i) -> pipeline.push(pages[i]));
    return used.stream().map(pipeline -> pipeline.sink).toList();
  }

  private long nextPage(long page) {
    return candidates == null ? page : candidates.nextValue((int) page << Page.SHIFT) >> Page.SHIFT;
  }

  private void addFilters(List<Expr> waiting, BitSet joined) {
    List<Expr> due = waiting.stream().filter(filter -> isWithin(filter, joined)).toList();
    waiting.removeAll(Set.copyOf(due));
    for (Range range : Range.of(due)) {
      zones.add(range);
      if (!addSieve(
          range.expr(), (rows, page) -> rows.keepWithin(page, range.low(), range.high()))) {
        steps.add(range::before);
      }
    }
  }

  private boolean addSieve(Expr expr, BiConsumer<SelectionVector, PackedPage> test) {
    return expr instanceof Expr.ColumnRef column
        && column.source() == from.root()
        && sieves.add(() -> new Sieve(from.rootTable().columns[column.column()], test));
  }

  private static boolean canJoin(From.Join join, BitSet joined) {
    BitSet with = (BitSet) joined.clone();
    with.set(join.source());
    return Stream.concat(join.probes().stream(), join.on().stream())
        .allMatch(expr -> isWithin(expr, with));
  }

  private static boolean isWithin(Expr expr, BitSet sources) {
    return expr.sources().stream().allMatch(sources::get);
  }

  /** A sink's way to end a page whose joins give more rows than it wants. */
  @SuppressWarnings("serial")
  static final class Enough extends RuntimeException {
    Enough() {
      super(null, null, false, false);
    }
  }

  private final class Pipeline<S extends Consumer<Batch>> {
    final S sink;
    private final Batch batch = new Batch(from, context.budget());
    private final Sieve[] own = sieves.stream().map(Supplier::get).toArray(Sieve[]::new);
    private final SelectionVector selection =
        new SelectionVector(from.root() < 0 ? new int[0] : batch.places[from.root()]);
    private Consumer<Batch> first;

    Pipeline(S sink) {
      this.sink = sink;
      first = sink;
      for (int step = steps.size() - 1; step >= 0; step--) {
        first = steps.get(step).apply(first);
      }
    }

    void push(int page) {
      context.snapshot().pager.evictIfOverBudget();
      for (Range zone : zones) {
        if (zone.excludes(from, page)) {
          return;
        }
      }
      batch.page = page;
      batch.filled.clear();
      batch.size = from.root() < 0 ? 1 : sift(page, batch.places[from.root()]);
      try {
        if (batch.size > 0) {
          first.accept(batch);
        }
      } catch (Enough enough) {
        return; // on to the next page
      }
    }

    private int sift(int page, int[] offsets) {
      batch.filled.set(from.root());
      if (candidates == null) {
        selection.startWithAll();
      } else {
        PeekableIntIterator rows = candidates.getIntIterator();
        rows.advanceIfNeeded(page << Page.SHIFT);
        int count = 0;
        while (rows.hasNext() && rows.peekNext() >>> Page.SHIFT == page) {
          offsets[count++] = Page.offsetOf(rows.next());
        }
        selection.start(count);
      }
      Arrays.sort(own, Sieve.FINEST_FIRST);
      for (int i = 0; i < own.length && selection.count() > 0; i++) {
        own[i].sift(page, selection);
      }
      if (selection.count() > 0 && from.rootTable().live.packed(page).hasNull) {
        selection.keepWithin(from.rootTable().live.packed(page), 1, 1);
      }
      return selection.count();
    }
  }
}
