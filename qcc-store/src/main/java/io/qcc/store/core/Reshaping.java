package io.qcc.store.core;

import io.qcc.api.Keys;
import io.qcc.api.Transaction;
import io.qcc.engine.jvm.Headroom;
import io.qcc.store.disk.Encoder;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.sync.Latch;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.StoreVersion;
import io.qcc.store.table.TableVersion;
import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Changes to a whole table, each as one transaction: its schema, or any number of its rows.
 *
 * <p>The table is forked while it is held, and the fork takes its place at the commit. A small
 * change is logged. A large one, or one to the catalog, is made durable by a checkpoint that
 * already shows it, so it needs no room in the log. If that fails, so does the store, and reopening
 * shows all of the change or none.
 *
 * <p>Once the change is in the log or in a checkpoint, the files show it. If anything then keeps it
 * from being applied in memory, the store is torn, and the fork's pages are left alone.
 */
public final class Reshaping {
  /** The turn wakes a waiting statement at once, but nothing does for a cancel. */
  private static final Duration CHECK_INTERVAL = Duration.ofMillis(50);

  private final Database database;
  private final @Nullable Runnable check;

  /** Waits for tables as long as it takes, and keeps an interrupt for later. */
  public Reshaping(Database database) {
    this(database, null);
  }

  /** Gives up a wait for tables when the check throws, or on an interrupt. */
  public Reshaping(Database database, @Nullable Runnable check) {
    this.database = database;
    this.check = check;
  }

  /** Makes a table, with the rows that {@code fill} adds. */
  public void create(Schema schema, boolean mayExist, Consumer<Edit> fill) {
    Set<String> names = new HashSet<>(Set.of(schema.name()));
    schema.references().forEach(reference -> names.add(reference.dimension()));
    holding(
        catalog -> names,
        cut -> {
          if (mayExist && database.catalog.tables.containsKey(schema.name())) {
            return;
          }
          database.catalog.checkNew(schema);
          int id = database.lastTableId.incrementAndGet();
          change(cut, TableVersion.empty(id, schema, database.pager), null, fill, false);
        });
  }

  /** Changes a table's rows, while it also holds some tables that the changes read. */
  public void edit(String name, Set<String> read, Consumer<Edit> changes) {
    holding(
        catalog -> {
          Set<String> names = catalog.related(name);
          names.addAll(read);
          if (!Collections.disjoint(catalog.definitions.keySet(), read)) {
            names.addAll(catalog.tables.keySet()); // a view may be of any of them
          }
          return names;
        },
        cut -> {
          TableHandle table = database.catalog.table(name);
          change(cut, imageOf(cut, name), table, changes, true);
        });
  }

  /** The guard is given the store before and after. */
  public void addColumn(
      String name, String column, Type type, BiConsumer<StoreVersion, StoreVersion> guard) {
    holding(
        catalog -> Set.of(name),
        cut -> {
          TableHandle table = database.catalog.table(name);
          TableVersion image = imageOf(cut, name);
          Schema wider = image.layout.schema.column(column, type);
          TableVersion widened = image.widenedTo(wider, database.pager);
          StoreVersion after =
              new StoreVersion(
                  StoreVersion.byName(cut.image.tables()),
                  cut.image.definitions(),
                  cut.image.applied());
          after.tables().put(name, widened);
          guard.accept(cut.image, after);
          change(cut, widened, table, edit -> {}, false);
        });
  }

  /** Drops a table, and the definitions that {@code dependents} names. */
  public void drop(
      String name, boolean mayBeMissing, Function<StoreVersion, Collection<String>> dependents) {
    holding(
        catalog -> catalog.related(name),
        cut -> {
          if (mayBeMissing && !database.catalog.tables.containsKey(name)) {
            return;
          }
          TableHandle table = database.catalog.table(name);
          for (Catalog.Link link : database.catalog.links) {
            if (link.parent() == table && link.child() != table) {
              throw new IllegalStateException(
                  "Table " + link.child().name + " refers to " + name + ": drop that first");
            }
          }
          Collection<String> gone = dependents.apply(cut.image);
          publish(name, null, definitions -> gone.forEach(definitions::remove));
        });
  }

  /** Changes the definitions, while it holds the tables that they are about. */
  public void define(Set<String> tables, BiConsumer<PinnedSnapshot, Map<String, String>> change) {
    holding(catalog -> tables, cut -> publish(null, null, known -> change.accept(cut, known)));
  }

  private void holding(Function<Catalog, Set<String>> tables, Consumer<PinnedSnapshot> work) {
    Headroom.require(Headroom.OPERATION_KILOBYTES);
    database.prepare();
    database.requireWritable();
    AtomicReference<Latch> flush = new AtomicReference<>();
    try {
      while (flush.get() == null) {
        Set<String> names = tables.apply(database.catalog);
        Keys keys = Keys.create();
        names.forEach(name -> TableHandle.declareWhole(name, keys));
        inTurn(
            keys,
            () -> {
              // A table that refers to ours may have been made while we waited.
              if (names.containsAll(tables.apply(database.catalog))) {
                try (PinnedSnapshot cut = database.cut(UnaryOperator.identity())) {
                  database.health.check();
                  work.accept(cut);
                } finally {
                  flush.set(database.pendingFlush());
                }
              }
            });
      }
    } finally {
      Optional.ofNullable(flush.get()).ifPresent(database::await);
    }
  }

  private void inTurn(Keys keys, Runnable work) {
    if (check == null) {
      database.scheduler.run(keys, work::run);
      return;
    }
    check.run();
    try (Transaction txn = database.scheduler.acquire()) {
      txn.declare(keys).enqueue();
      while (!txn.tryAwait(CHECK_INTERVAL)) {
        check.run();
      }
      work.run();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("The query was cancelled");
    }
  }

  private void change(
      PinnedSnapshot cut,
      TableVersion start,
      @Nullable TableHandle table,
      Consumer<Edit> changes,
      boolean mayLog) {
    LiveTable fork =
        LiveTable.fork(start, cut.generation, table == null ? null : table.state(), database.pager);
    try {
      Edit edit = new Edit(database, cut, start, fork, mayLog);
      changes.accept(edit);
      edit.checkReferences();
      Encoder record = edit.record();
      if (record == null || table == null) {
        publish(fork.layout.name(), fork, definitions -> {});
      } else {
        database.pager.write(() -> logAndReplace(record, table, fork));
      }
    } catch (RuntimeException | Error e) {
      if (database.health.tornBy == null && !fork.isPublished()) {
        fork.discard();
      }
      throw e;
    }
  }

  private void logAndReplace(Encoder record, TableHandle table, LiveTable fork) {
    database.health.check();
    if (record.size() > 0) {
      database.log(record);
    }
    try {
      replace(table, fork);
    } catch (RuntimeException | Error e) {
      database.health.tornBy = e;
      throw database.health.refusal();
    }
  }

  /** Puts a state in a table's place, or drops the table, and changes the definitions. */
  private void publish(
      @Nullable String name, @Nullable LiveTable state, Consumer<Map<String, String>> change) {
    database.reshaping.lock();
    try {
      SortedMap<String, String> definitions = StoreVersion.byName(database.catalog.definitions);
      change.accept(definitions);
      if (database.checkpointer != null) {
        database.checkpointer.checkpoint(
            image -> {
              if (name != null) {
                image.tables().compute(name, (key, old) -> state == null ? null : state.freeze());
              }
              return new StoreVersion(image.tables(), definitions, image.applied());
            });
      }
      try {
        database.pager.write(() -> replaceCatalog(name, state, definitions));
      } catch (RuntimeException | Error e) {
        database.health.tornBy = e;
        throw database.health.refusal();
      }
    } finally {
      database.reshaping.unlock();
    }
  }

  private void replaceCatalog(
      @Nullable String name, @Nullable LiveTable state, SortedMap<String, String> definitions) {
    try {
      SortedMap<String, TableHandle> tables = StoreVersion.byName(database.catalog.tables);
      if (name != null) {
        tables.compute(name, (key, table) -> replace(table, state));
      }
      database.catalog = new Catalog(tables, definitions);
    } catch (RuntimeException | Error e) {
      database.health.tornBy = e; // inside the guard, so that no cut falls before the mark
      throw e;
    }
  }

  private static @Nullable TableHandle replace(
      @Nullable TableHandle table, @Nullable LiveTable state) {
    if (state == null) {
      LiveTable dropped = Objects.requireNonNull(table).state();
      table.state = null;
      dropped.discard();
      return null;
    }
    TableHandle kept = table == null ? new TableHandle(state) : table;
    kept.state = state;
    state.publish();
    return kept;
  }

  private static TableVersion imageOf(PinnedSnapshot cut, String name) {
    return Objects.requireNonNull(cut.image.tables().get(name));
  }
}
