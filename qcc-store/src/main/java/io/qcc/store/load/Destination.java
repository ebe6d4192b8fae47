package io.qcc.store.load;

import io.qcc.store.core.Catalog;
import io.qcc.store.core.Database;
import io.qcc.store.core.TableDescriptor;
import io.qcc.store.csv.Message;
import io.qcc.store.csv.Setting;
import io.qcc.store.failure.ConstraintException;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.schema.Constraint;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.Layout;
import io.qcc.store.table.TableVersion;
import io.qcc.store.txn.StoreTransaction;
import io.qcc.store.txn.TableFork;
import io.qcc.store.txn.TransactionRunner;
import io.qcc.store.value.Cells;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The table that a load goes into, and the transaction that makes it, or changes its types, before
 * the rows are added. Confined to one thread.
 *
 * <p>The file is profiled while nothing is held, against the table's layout at that time. In its
 * turn, the transaction checks that the table has that layout still, and that the stored values
 * suit the new types. If not, it throws {@link Outdated} with nothing changed, and the load is
 * planned again. That happens only after another transaction's migration, or once for a column.
 */
public final class Destination {
  private final Database database;
  private final TransactionRunner runner;
  private final Retyper retyper;
  private final String name;

  /** Null if there is no such table. */
  private @Nullable Layout layout;

  /** By column, the type that its stored values have turned out to need: STRING or NUMERIC. */
  private final Map<Integer, Type> needed = new HashMap<>();

  public Destination(Database database, TransactionRunner runner, Retyper retyper, String name) {
    this.database = database;
    this.runner = runner;
    this.retyper = retyper;
    this.name = name;
  }

  /** Looks the table up anew, and returns its schema, or null if the load has to make it. */
  @Nullable Schema refresh() {
    Layout current = layoutIn(database.catalog());
    if (current != layout) {
      layout = current;
      needed.clear();
    }
    return schema();
  }

  @Nullable Schema schema() {
    return layout == null ? null : layout.schema;
  }

  boolean isUnsettled(int column) {
    return layout != null && layout.isUnsettled(column);
  }

  /** Returns the least type that a column of the table must have, or null if it may get any. */
  @Nullable Type typeOf(int column) {
    Layout table = Objects.requireNonNull(layout);
    String columnName = table.schema.columns().get(column).name();
    // A default or a reference is a value to go by.
    boolean isOpen =
        table.isUnsettled(column)
            && table.schema.defaultSql(columnName).isEmpty()
            && table.schema.references().stream()
                .noneMatch(to -> to.columns().contains(columnName));
    return needed.getOrDefault(column, isOpen ? null : table.types[column]);
  }

  /** Runs the load's transaction, in which {@code fill} adds the rows. */
  void write(SchemaSniffer sniffer, Consumer<TableFork> fill) {
    List<TypeChange> changes = sniffer.changes;
    Consumer<StoreTransaction> append =
        txn -> fill.accept(txn.fork(txn.catalog().table(name).handle()));
    if (!changes.isEmpty()) {
      retypeAnd(append, changes);
      return;
    }
    runner.runOnTables(
        catalog -> {
          requireSameLayout(catalog);
          return layout == null ? Set.of(name) : catalog.table(name).withParents();
        },
        layout == null ? txn -> fill.accept(txn.createTable(firstLayout(sniffer))) : append);
  }

  private static Layout firstLayout(SchemaSniffer sniffer) {
    BitSet unsettled = new BitSet();
    for (int column = 0; column < sniffer.converters.length; column++) {
      unsettled.set(column, Objects.requireNonNull(sniffer.converters[column]).isUnsettled());
    }
    return new Layout(sniffer.schema, unsettled);
  }

  private void retypeAnd(Consumer<StoreTransaction> append, List<TypeChange> changes) {
    Map<String, Type> types = new LinkedHashMap<>();
    changes.forEach(change -> types.put(change.old().name(), change.type()));
    AtomicBoolean migrated = new AtomicBoolean();
    try {
      retyper.retype(
          name,
          types,
          this::requireSameLayout,
          txn -> requireSuitableValues(txn.snapshot().table(name), changes),
          txn -> {
            migrated.set(true);
            append.accept(txn);
          });
    } catch (InvalidRequestException | ConstraintException e) {
      if (migrated.get()) {
        throw e;
      }
      throw new Blocked(changes, e);
    }
  }

  private void requireSameLayout(Catalog catalog) {
    if (layoutIn(catalog) != layout) {
      throw new Outdated();
    }
  }

  private void requireSuitableValues(TableVersion rows, List<TypeChange> changes) {
    for (TypeChange change : changes) {
      int column = change.column();
      boolean wasText = change.old().type().equals(Type.STRING);
      if (wasText ? change.type().equals(Type.STRING) : change.type().kind() != Type.Kind.DECIMAL) {
        continue;
      }
      boolean takesNull =
          !rows.layout.isKey(column)
              && rows.layout
                  .constraints(Constraint.NotNull.class)
                  .noneMatch(each -> each.column().equals(change.old().name()));
      rows.forEachRow(
          database.pager,
          rowId -> {
            Object value = rows.scanValue(rowId, column);
            if (value instanceof String text
                ? !takesNull || !Notation.isMissing(Spaces.normalize(text))
                : value instanceof Number number
                    && !ValueRange.fitsCell(Cells.exact(number), change.type().scale())) {
              if (change.isGiven()) {
                throw Refusal.TYPE_MISMATCH.of(
                    name, "The table holds " + Cells.shown(value) + " there");
              }
              needed.put(column, wasText ? Type.STRING : Type.NUMERIC);
              throw new Outdated();
            }
          });
    }
  }

  private @Nullable Layout layoutIn(Catalog catalog) {
    TableDescriptor table = catalog.tables.get(name);
    return table == null ? null : table.layout();
  }

  /** Leaves the transaction, and asks for the load to be planned again. */
  @SuppressWarnings("serial")
  static final class Outdated extends RuntimeException {}

  /** Says that something, such as a view or a reference, keeps the table from its new types. */
  @SuppressWarnings("serial")
  static final class Blocked extends RuntimeException {
    final Message message;

    /** The line of a field that needs a new type, or 0 if the user has asked for them. */
    final long line;

    Blocked(List<TypeChange> changes, RuntimeException obstacle) {
      super(obstacle);
      Message text = Message.of("");
      Message asText = Message.of("");
      long first = 0;
      for (TypeChange change : changes) {
        if (!change.type().equals(change.old().type())) {
          text =
              text.then(
                  "column "
                      + change.old().name()
                      + " must become "
                      + change.type()
                      + change.reason()
                      + ", ");
          Example example = change.example();
          first = first == 0 && example != null ? example.line() : first;
          if (change.old().type().equals(Type.STRING)) {
            asText =
                asText
                    .then(". To keep it as text, give ")
                    .then(Setting.TYPE, change.nameInFile() + "=" + Type.STRING);
          }
        }
      }
      this.message =
          text.then("but the table does not allow that. " + obstacle.getMessage()).then(asText);
      this.line = first;
    }
  }
}
