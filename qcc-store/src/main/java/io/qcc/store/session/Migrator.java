package io.qcc.store.session;

import io.qcc.store.core.ForeignKey;
import io.qcc.store.core.TableHandle;
import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.page.Pager;
import io.qcc.store.plan.Relation;
import io.qcc.store.plan.Reshape;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.schema.Constraint;
import io.qcc.store.sql.bind.BoundCatalog;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.ColumnIds;
import io.qcc.store.table.Layout;
import io.qcc.store.table.RowBuffer;
import io.qcc.store.table.TableVersion;
import io.qcc.store.table.UniqueColumns;
import io.qcc.store.txn.StoreTransaction;
import io.qcc.store.txn.TableFork;
import io.qcc.store.txn.TableMigration;
import io.qcc.store.value.Values;
import io.qcc.store.value.Widening;
import io.qcc.store.view.Views;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Carries out one ALTER TABLE in its transaction, which holds all that the plan names. */
final class Migrator {
  private final StoreTransaction txn;
  private final BoundCatalog before;
  private final ParameterValues values;
  private final QueryBudget budget;

  Migrator(StoreTransaction txn, BoundCatalog before, ParameterValues values, QueryBudget budget) {
    this.txn = txn;
    this.before = before;
    this.values = values;
    this.budget = budget;
  }

  void run(WritePlan.AlterTable plan) {
    plan.definitions()
        .forEach(
            (name, sql) -> {
              txn.dropDefinition(
                  name, Objects.requireNonNull(before.catalog.definitions.get(name)));
              sql.ifPresent(rewritten -> txn.addDefinition(name, rewritten));
            });
    for (Reshape reshape : plan.tables()) {
      if (reshape.changesKey()) {
        rebuild(reshape);
      } else {
        migrate(reshape);
      }
    }
  }

  private void migrate(Reshape reshape) {
    TableHandle table = reshape.table().handle();
    Layout next = reshape.next();
    TableMigration migration = txn.migrate(table, next);
    if (!reshape.values().isEmpty()) {
      requireUsableViews(reshape);
    }
    computed(reshape).forEach(migration::fill);
    if (next.schema.constraints().stream()
        .filter(each -> each instanceof Constraint.NotNull || each instanceof Constraint.Check)
        .anyMatch(each -> reshape.added().contains(each.name()))) {
      migration.fork.checkAllRows(budget::tick);
    }
    for (ForeignKey key : table.descriptorIn(txn.catalog()).outgoing()) {
      if (reshape.added().contains(key.name())) {
        migration.requireParents(key, budget::tick);
      }
    }
    IndexOrders.align(txn, before, next.name(), budget);
    for (UniqueColumns unique : next.uniques) {
      if (reshape.added().contains(unique.name())) {
        migration.fork.requireUnique(unique, budget::check);
      }
    }
  }

  /**
   * Inserts all rows into a new table of the same name, which checks every constraint. A queued
   * transaction has declared keys in their old form, so it must find its table gone.
   */
  private void rebuild(Reshape reshape) {
    TableHandle old = reshape.table().handle();
    TableVersion rows = txn.snapshot().table(old.name);
    Layout next = reshape.next();
    txn.dropTable(old);
    TableFork fork = txn.createTable(next.forNewTable());
    requireUsableViews(reshape);
    Map<Integer, UnaryOperator<@Nullable Object>> computed = computed(reshape);
    RowBuffer row = new RowBuffer(next);
    IntConsumer copy =
        rowId -> {
          budget.tick();
          for (int column = 0; column < next.types.length; column++) {
            int origin = rows.layout.numberOf(next, column);
            Object value = origin == ColumnIds.ABSENT ? null : rows.scanValue(rowId, origin);
            UnaryOperator<@Nullable Object> compute = computed.get(column);
            value = compute == null ? value : compute.apply(value);
            row.set(column, value instanceof WritePlan.Generated ? fork.generateKey() : value);
          }
          fork.insert(row);
        };
    Pager pager = old.database.pager;
    if (old.database.logGate.followsLog() && next.generatesKeys && !computed.isEmpty()) {
      byContent(rows, pager).forEach(copy); // Row ids differ between replicas, and keys must not.
    } else {
      rows.forEachRow(pager, copy);
    }
    IndexOrders.align(txn, before, next.name(), budget);
  }

  /** Returns the ids of all rows, in the order of their values. */
  private static IntStream byContent(TableVersion table, Pager pager) {
    List<Integer> ids = new ArrayList<>();
    table.forEachRow(pager, ids::add);
    ids.sort(
        (one, other) -> {
          pager.evictIfOverBudget();
          int sign = 0;
          for (int column = 0; sign == 0 && column < table.layout.types.length; column++) {
            sign = Values.compare(table.scanValue(one, column), table.scanValue(other, column));
          }
          return sign;
        });
    return ids.stream().mapToInt(Integer::intValue);
  }

  /** Returns for each column that is computed how its value follows from its old one. */
  private Map<Integer, UnaryOperator<@Nullable Object>> computed(Reshape reshape) {
    Map<Integer, UnaryOperator<@Nullable Object>> computed = new HashMap<>();
    reshape
        .values()
        .forEach((column, open) -> computed.put(column, computing(open, reshape.next(), column)));
    return computed;
  }

  private UnaryOperator<@Nullable Object> computing(Expr open, Layout table, int column) {
    Expr value = values.substitute(open);
    Evaluator evaluator = new Evaluator(budget);
    @Nullable Object[] slots = new Object[1];
    return old -> {
      budget.tick();
      slots[0] = old;
      try {
        Object computed = evaluator.evaluate(value, slots);
        Widening.requireUnrounded(old, computed);
        return computed;
      } catch (InvalidRequestException e) {
        throw Refusal.inColumn(e, table.name(), table.schema.columns().get(column).name());
      }
    };
  }

  /** A view must join each table on its key, which another key or type may keep it from. */
  private void requireUsableViews(Reshape reshape) {
    String table = reshape.next().name();
    for (Relation.View view : before.forVersion(txn.catalog()).viewsOn(table)) {
      try {
        Views.check(view.query(), values);
      } catch (InvalidRequestException e) {
        throw Refusal.DEPENDENT_OBJECTS.of(
            table,
            "The change does not suit the view "
                + view.schema().name()
                + ": drop that first. "
                + e.getMessage());
      }
    }
  }
}
