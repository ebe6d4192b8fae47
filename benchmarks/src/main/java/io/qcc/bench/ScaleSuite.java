package io.qcc.bench;

import io.qcc.api.Keys;
import io.qcc.api.OrderedExecutor;
import io.qcc.api.Scheduler;
import io.qcc.bench.compare.Comparison;
import io.qcc.bench.compare.LoopContender;
import io.qcc.bench.compare.Scratch;
import io.qcc.engine.Qcc;
import io.qcc.store.Rows;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.io.IOException;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;

/** The same work at ten times the size. Time grows no faster than the work at a ratio up to 10. */
final class ScaleSuite {
  private ScaleSuite() {}

  static List<Comparison> comparisons(int small) {
    return List.of(
        tenfold(
            "keys",
            "one transaction on random keys",
            Math.min(small, Keys.MAX_SIZE / 10),
            ScaleSuite::keys),
        tenfold(
            "rows",
            "inserting rows with random keys, and grouping them",
            small / 5,
            ScaleSuite::rows),
        tenfold("log", "reopening a store from its log of rows", small / 5, ScaleSuite::log),
        tenfold("writers", "ordered writers of one key", small, size -> () -> backlog(size, true)),
        tenfold(
            "readers",
            "ordered readers behind one writer",
            small,
            size -> () -> backlog(size, false)),
        tenfold(
            "async-writers",
            "asynchronous writers that wait on one key",
            small / 10,
            QueueLoops::asyncWriters),
        tenfold(
            "async-modes",
            "asynchronous calls that wait on one key: half read it, then half accumulate",
            small / 10,
            QueueLoops::asyncReadersThenAccumulators),
        tenfold(
            "crowd-readers",
            "joining the readers of one key",
            small / 100,
            QueueLoops::crowdOfReaders),
        tenfold(
            "crowd-accumulators",
            "joining the accumulators of one key",
            small / 100,
            QueueLoops::crowdOfAccumulators),
        tenfold(
            "ranges",
            "live transactions on disjoint ranges of a million keys",
            small / 1000,
            QueueLoops::disjointRanges),
        widths());
  }

  /** The cost must not grow with the width, so these ratios should stay near 1. */
  private static Comparison widths() {
    return new Comparison(
            "scale-width",
            "10,000 transactions on one range, by its width",
            new LoopContender("10 keys", () -> QueueLoops.range(0, 10)))
        .against(new LoopContender("a million keys", () -> QueueLoops.range(0, 1_000_000)))
        .against(
            new LoopContender(
                "the widest", () -> QueueLoops.range(Long.MIN_VALUE, Long.MAX_VALUE)));
  }

  private static Comparison tenfold(String id, String work, int size, Sized loop) {
    return new Comparison(
            "scale-" + id, work, new LoopContender(Integer.toString(size), () -> loop.of(size)))
        .against(new LoopContender(Integer.toString(10 * size), () -> loop.of(10 * size)));
  }

  private static LoopContender.Loop keys(int count) {
    Scheduler scheduler = Qcc.create();
    long[] ids = new SplittableRandom(1).longs(count).toArray();
    return () -> {
      Keys keys = Keys.create().writeAll(ids);
      require(count, scheduler.call(keys, keys::size));
    };
  }

  private static LoopContender.Loop rows(int count) {
    return () -> {
      try (Store store = Store.inMemory()) {
        fill(store, count);
        require(count, store.execute("select id, count(*) from t group by id").toList().size());
      }
    };
  }

  /** A copy of the files of an open store is what a crash would leave. */
  private static LoopContender.Loop log(int count) throws IOException {
    Scratch crashed = new Scratch();
    try (Scratch running = new Scratch();
        Store store = Store.builder().logSize(Long.MAX_VALUE).open(running.folder())) {
      fill(store, count);
      running.copyTo(crashed);
    }
    return new LoopContender.Loop() {
      @Override
      public void step() throws IOException {
        try (Scratch copy = new Scratch();
            Store store = Store.open(crashed.copyTo(copy));
            Snapshot snapshot = store.snapshot()) {
          require(count, snapshot.rowCount(store.table("t")));
        }
      }

      @Override
      public void finish() throws IOException {
        crashed.close();
      }
    };
  }

  private static void backlog(int tasks, boolean write) {
    LongAdder runs = new LongAdder();
    CompletableFuture<Boolean> submitted = new CompletableFuture<>();
    try (Scheduler scheduler = Qcc.create();
        OrderedExecutor executor =
            scheduler.ordered(OrderedExecutor.Options.of(2).maxBacklog(tasks + 1))) {
      executor.execute(Keys.writing(1), submitted::join);
      Keys keys = Keys.create().add(1, write);
      Runnable task = runs::increment;
      for (int i = 0; i < tasks; i++) {
        executor.execute(keys, task);
      }
      submitted.complete(true);
    }
    require(tasks, runs.sum());
  }

  private static void fill(Store store, int count) {
    Table table = store.createTable(Schema.dimension("t").column("id", Type.INTEGER).key("id"));
    SplittableRandom random = new SplittableRandom(1);
    for (int done = 0; done < count; done += 1000) {
      Object[] keys = random.longs(1000).boxed().toArray();
      store.run(
          Rows.writing(table, keys), txn -> Stream.of(keys).forEach(key -> txn.insert(table, key)));
    }
  }

  static void require(long expected, long found) {
    if (found != expected) {
      throw new IllegalStateException("It came to " + found + ", not " + expected);
    }
  }

  private interface Sized {
    LoopContender.Loop of(int size) throws IOException;
  }
}
