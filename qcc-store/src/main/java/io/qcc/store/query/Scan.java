package io.qcc.store.query;

import io.qcc.store.expr.Expr;
import io.qcc.store.page.PackedPage;
import io.qcc.store.page.Page;
import io.qcc.store.page.SelectionVector;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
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

  /** Does the same for sinks that may throw {@link Pause}, and returns those pages by number. */
  Map<Integer, PausedPage> runUntilPaused(int[] pages, Supplier<Consumer<Batch>> sinks) {
    Map<Integer, PausedPage> paused = new ConcurrentHashMap<>();
    Crew.share(
        context.budget(),
        pages.length,
        () -> new ArrayDeque<Pipeline<Consumer<Batch>>>(1),
        (idle, i) -> {
          Pipeline<Consumer<Batch>> pipeline =
              idle.isEmpty() ? new Pipeline<>(sinks.get()) : idle.remove();
          if (pipeline.push(pages[i])) {
            idle.add(pipeline);
          } else {
            paused.put(pages[i], pipeline);
          }
        });
    return paused;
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

  /** A sink throws it after taking a batch, to put off the rest of that page's rows. */
  @SuppressWarnings("serial")
  static final class Pause extends RuntimeException {
    Pause() {
      super(null, null, false, false);
    }
  }

  /** A page whose joins have more rows to give. */
  interface PausedPage {
    /** Gives its sink further rows, and returns false if that pauses it again. */
    boolean resume();
  }

  private final class Pipeline<S extends Consumer<Batch>> implements PausedPage {
    final S sink;
    private final Batch batch = new Batch(from, context.budget());
    private final Sieve[] own = sieves.stream().map(Supplier::get).toArray(Sieve[]::new);
    private final SelectionVector selection =
        new SelectionVector(from.root() < 0 ? new int[0] : batch.places[from.root()]);

    /** From the last to the first, which is the order in which they resume. */
    private final List<Probe> probes = new ArrayList<>();

    private Consumer<Batch> first;

    Pipeline(S sink) {
      this.sink = sink;
      first = sink;
      for (int step = steps.size() - 1; step >= 0; step--) {
        first = steps.get(step).apply(first);
        if (first instanceof Probe probe) {
          probes.add(probe);
        }
      }
    }

    /** Returns false if the page is paused, and so still needs this pipeline. */
    boolean push(int page) {
      context.snapshot().pager.evictIfOverBudget();
      for (Range zone : zones) {
        if (zone.excludes(from, page)) {
          return true;
        }
      }
      batch.page = page;
      batch.filled.clear();
      batch.size = from.root() < 0 ? 1 : sift(page, batch.places[from.root()]);
      return batch.size == 0 || finishes(() -> first.accept(batch));
    }

    @Override
    public boolean resume() {
      context.snapshot().pager.evictIfOverBudget();
      return finishes(() -> probes.forEach(Probe::expand));
    }

    private boolean finishes(Runnable work) {
      try {
        work.run();
        return true;
      } catch (Pause pause) {
        return probes.stream().noneMatch(Probe::isExpanding);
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
