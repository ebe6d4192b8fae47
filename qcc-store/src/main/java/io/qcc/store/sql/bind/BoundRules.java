package io.qcc.store.sql.bind;

import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.failure.CheckException;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.failure.NotNullException;
import io.qcc.store.failure.NumericOverflowException;
import io.qcc.store.schema.Constraint;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.Layout;
import io.qcc.store.table.RowBuffer;
import io.qcc.store.table.RowKey;
import io.qcc.store.table.RowRules;
import io.qcc.store.value.Cells;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The rules of one layout, bound from the SQL in its schema. Immutable. */
public final class BoundRules implements RowRules {
  private static final int MAX_SHOWN_CHARS = 120;

  private final Layout layout;
  private final Required[] required;
  private final Conjunct[] conjuncts;
  private final int[] checkedColumns;

  /** Holds the defaults that are constant. */
  private final RowBuffer constants;

  /** The defaults that read the clock, by their columns. */
  private final Map<Integer, Expr> timed = new HashMap<>();

  /** Throws if a CHECK or a default is refused. */
  public BoundRules(Layout layout, BoundCatalog catalog) {
    this.layout = layout;
    this.constants = new RowBuffer(layout);
    RuleBinder binder = new RuleBinder(layout.schema, catalog, QueryBudget.unlimited());
    List<Required> notNulls = new ArrayList<>();
    List<Conjunct> parts = new ArrayList<>();
    BitSet read = new BitSet();
    IntStream.of(layout.keyColumns).forEach(read::set);
    for (Constraint constraint : layout.schema.constraints()) {
      if (constraint instanceof Constraint.NotNull notNull) {
        int column = layout.schema.indexOf(notNull.column());
        notNulls.add(new Required(notNull, column, Cells.isObject(layout.types[column])));
        read.set(column);
      } else if (constraint instanceof Constraint.Check check) {
        Expr condition = binder.condition(check.condition());
        condition
            .conjuncts()
            .forEach(part -> parts.add(new Conjunct(check, RowCondition.of(part))));
        condition.forEachColumn(column -> read.set(column.column()));
      }
    }
    this.required = notNulls.toArray(Required[]::new);
    this.conjuncts = parts.toArray(Conjunct[]::new);
    this.checkedColumns = read.stream().toArray();
    for (int column : layout.defaultColumns) {
      bindDefault(column, binder.defaultOf(column));
    }
  }

  @Override
  public void check(long[] cells, @Nullable Object[] objects, int at) {
    for (Required each : required) {
      int index = at + each.column;
      if (each.holdsObjects ? objects[index] == null : cells[index] == Cells.NULL) {
        throw broken(each.constraint, keyIn(cells, objects, at));
      }
    }
    for (Conjunct each : conjuncts) {
      if (isFalse(each, cells, objects, at)) {
        throw broken(each.constraint, keyIn(cells, objects, at));
      }
    }
  }

  @Override
  public int[] checkedColumns() {
    return checkedColumns;
  }

  @Override
  public boolean readsClock(int column) {
    return !timed.isEmpty() && timed.containsKey(column);
  }

  @Override
  public void putDefault(
      int column, long[] cells, @Nullable Object[] objects, int at, Supplier<LocalDateTime> clock) {
    Expr open = timed.isEmpty() ? null : timed.get(column);
    Object now = open == null ? null : valueAt(open, clock.get());
    if (Cells.isObject(layout.types[column])) {
      objects[at + column] =
          open == null ? constants.objects[column] : Cells.toObject(open.type(), now);
    } else {
      cells[at + column] = open == null ? constants.cells[column] : Cells.toCell(open.type(), now);
    }
  }

  private boolean isFalse(Conjunct part, long[] cells, @Nullable Object[] objects, int at) {
    try {
      return part.condition.isFalseOf(cells, objects, at);
    } catch (InvalidRequestException e) {
      throw Refusal.within(e, layout.name(), "the constraint " + part.constraint.name());
    } catch (NumericOverflowException e) {
      throw new NumericOverflowException(
          e.getMessage() + ", in the constraint " + part.constraint.name());
    }
  }

  private void bindDefault(int column, Expr expr) {
    try {
      if (expr instanceof Expr.Constant constant) {
        constants.set(column, constant.value());
      } else {
        timed.put(column, expr);
      }
    } catch (InvalidRequestException e) {
      throw Refusal.inColumn(e, layout.name(), layout.schema.columns().get(column).name());
    }
  }

  private static @Nullable Object valueAt(Expr open, LocalDateTime time) {
    Expr filled = ParameterValues.at(time).substitute(open);
    return filled instanceof Expr.Constant constant
        ? constant.value()
        : new Evaluator(QueryBudget.unlimited()).evaluate(filled);
  }

  private @Nullable RowKey keyIn(long[] cells, @Nullable Object[] objects, int at) {
    return layout.hasKey()
        ? layout.keyIn(layout.keyColumns, column -> cells[at + column], i -> objects[at + i])
        : null;
  }

  private NotNullException broken(Constraint.NotNull constraint, @Nullable RowKey key) {
    return new NotNullException(
        "Column " + constraint.column() + " would be NULL in " + breach(constraint, key),
        layout.name(),
        constraint.name(),
        valuesOf(key));
  }

  private CheckException broken(Constraint.Check constraint, @Nullable RowKey key) {
    String condition = constraint.condition();
    boolean fits = condition.length() <= MAX_SHOWN_CHARS && condition.lines().count() == 1;
    return new CheckException(
        "CHECK (" + (fits ? condition : "...") + ") would be false of " + breach(constraint, key),
        layout.name(),
        constraint.name(),
        valuesOf(key));
  }

  private String breach(Constraint constraint, @Nullable RowKey key) {
    return (key == null ? "a row of table " + layout.name() : layout.describe(key))
        + ", which breaks the constraint "
        + constraint.name();
  }

  private List<Object> valuesOf(@Nullable RowKey key) {
    return key == null ? List.of() : layout.valuesOf(key);
  }

  private record Required(Constraint.NotNull constraint, int column, boolean holdsObjects) {}

  /** A CHECK is false if any of its conjuncts is. */
  private record Conjunct(Constraint.Check constraint, RowCondition condition) {}
}
