package io.qcc.store;

import io.qcc.store.failure.DuplicateKeyException;
import io.qcc.store.failure.MissingRowException;
import io.qcc.store.failure.UndeclaredAccessException;
import io.qcc.store.session.BodyStatements;
import io.qcc.store.session.Session;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.Layout;
import io.qcc.store.txn.Addend;
import io.qcc.store.txn.AsyncRunner;
import io.qcc.store.txn.Declaration;
import io.qcc.store.txn.RowAccess;
import io.qcc.store.txn.RowBody;
import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One run of a body: its private copy of what it declared, with its own writes. For that body's
 * thread only. To touch anything else throws {@link UndeclaredAccessException}, which names it.
 */
public final class Workspace {
  private final RowAccess rows;

  private final Session session;

  /** Null until the body runs SQL. */
  private @Nullable BodyStatements statements;

  Workspace(RowAccess rows, Session session) {
    this.session = session;
    this.rows = rows;
  }

  /**
   * {@return a row}
   *
   * @param table its table
   * @param key its key
   * @throws MissingRowException if it does not exist
   */
  public Row get(Table table, long key) {
    return rowAt(rows.existing(rows.slotOf(table.handle, key)));
  }

  /**
   * {@return a row}
   *
   * @param table its table
   * @param key its key
   * @throws MissingRowException if it does not exist
   */
  public Row get(Table table, Object key) {
    return rowAt(rows.existing(rows.slotOf(table.handle, key)));
  }

  /**
   * {@return a row, or nothing if it does not exist}
   *
   * @param table its table
   * @param key its key
   */
  public Optional<Row> find(Table table, Object key) {
    int slot = rows.slotOf(table.handle, key);
    return rows.exists(slot) ? Optional.of(rowAt(slot)) : Optional.empty();
  }

  /**
   * {@return a new row, whose other columns hold their defaults, or NULL}
   *
   * @param table its table
   * @param key its key
   * @throws DuplicateKeyException if it exists
   */
  public Row insert(Table table, Object key) {
    return rowAt(rows.insert(rows.slotOf(table.handle, key)));
  }

  /**
   * {@return a row, which is first inserted if it does not exist}
   *
   * @param table its table
   * @param key its key
   */
  public Row upsert(Table table, Object key) {
    return rowAt(rows.upsert(rows.slotOf(table.handle, key)));
  }

  /**
   * {@return a new row, whose columns hold their defaults, or NULL} A generated key can be read
   * from it at once.
   *
   * @param table a table with no key, or with one that is generated
   */
  public Row append(Table table) {
    return rowAt(rows.append(table.handle));
  }

  /**
   * Adds to an integer, a decimal or a numeric of a row that exists. NULL counts as 0.
   *
   * <p>If the row was declared with {@link Rows#accumulate}, the body cannot read it, and the
   * amount is added at the commit. A sum that overflows, breaks a CHECK or repeats a unique value
   * then fails the whole commit. If the row may be written, the amount is added at once.
   *
   * @param table the row's table
   * @param key its key
   * @param column a column that is not the key's
   * @param amount what to add
   * @throws MissingRowException if the row does not exist
   */
  public void accumulate(Table table, Object key, Column column, long amount) {
    int slot = rows.slotToAccumulate(table.handle, key);
    Layout layout = rows.layoutOf(slot);
    rows.accumulate(Addend.of(layout, slot, numberToAddTo(column, layout), amount));
  }

  /**
   * Does as {@link #accumulate(Table, Object, Column, long)}, for any amount that the column can
   * hold exactly.
   *
   * @param table the row's table
   * @param key its key
   * @param column a column that is not the key's
   * @param amount what to add
   */
  public void accumulate(Table table, Object key, Column column, BigDecimal amount) {
    Objects.requireNonNull(amount, "amount");
    int slot = rows.slotToAccumulate(table.handle, key);
    Layout layout = rows.layoutOf(slot);
    rows.accumulate(Addend.of(layout, slot, numberToAddTo(column, layout), amount));
  }

  /**
   * {@return all the rows of a table, in the order of their keys, or else of their values} Each is
   * copied, so for large tables use SQL.
   *
   * @param table a table that was declared whole, or as a prefix of no values
   */
  public List<Row> scan(Table table) {
    return rows.scan(table.handle).mapToObj(this::rowAt).toList();
  }

  /**
   * Reads an integer of many rows, as {@code get(table, key).getLong(column)} does. Keys that count
   * up are faster so.
   *
   * @param column a column of a table
   * @param keys a key for each row
   * @param values takes a value for each row
   * @param count how many rows
   */
  public void getLongs(Column column, long[] keys, long[] values, int count) {
    Objects.checkFromIndexSize(0, count, Math.min(keys.length, values.length));
    boolean fast = rows.hasDenseRun(column.table) && column.isInteger;
    int number = fast ? column.numberIn(rows.denseLayout()) : -1;
    int done = 0;
    while (done < count) {
      done = fast ? rows.readDense(number, keys, values, done, count) : done;
      if (done < count) {
        values[done] = get(column.owner, keys[done]).getLong(column);
        done++;
      }
    }
  }

  /**
   * Sets an integer of many rows, as {@code get(table, key).setLong(column, value)} does. Keys that
   * count up are faster so.
   *
   * @param column a column of a table
   * @param keys a key for each row
   * @param values a value for each row
   * @param count how many rows
   */
  public void setLongs(Column column, long[] keys, long[] values, int count) {
    Objects.checkFromIndexSize(0, count, Math.min(keys.length, values.length));
    boolean fast = rows.hasDenseRun(column.table) && column.isInteger && !column.isKey;
    int number = fast ? column.numberIn(rows.denseLayout()) : -1;
    int done = 0;
    while (done < count) {
      done = fast ? rows.writeDense(number, keys, values, done, count) : done;
      if (done < count) {
        get(column.owner, keys[done]).setLong(column, values[done]);
        done++;
      }
    }
  }

  /**
   * Runs a query, or an INSERT, UPDATE or DELETE, inside the transaction. It sees the body's
   * writes, and the body sees its changes. One that throws has changed nothing.
   *
   * <p>The conditions that fix a key's first columns, by {@code =} or {@code IN}, say which rows,
   * prefixes or tables it can touch. Those must have been declared, whether or not they have rows.
   * An UPDATE that only adds to numbers by key needs its rows only to {@linkplain Rows#accumulate
   * accumulate}.
   *
   * @param sql one statement
   * @param parameters a value for each {@code ?}
   * @return its rows, which have all been computed, and may be read after the body has ended
   * @throws UndeclaredAccessException if it could touch what was not declared
   */
  public Result execute(String sql, @Nullable Object... parameters) {
    Query query = Query.of(sql, parameters);
    BodyStatements own = statements != null ? statements : new BodyStatements(session, rows);
    statements = own;
    return Result.of(sql, () -> own.execute(sql, query.parameters, Query.DEFAULT_BYTES));
  }

  /** {@return whether this run of the body is ahead of its turn, and so may be discarded} */
  public boolean isTentative() {
    return rows.isTentative();
  }

  /** Returns a user's body as the transactions take it. */
  static <X extends Throwable> RowBody<X> adapt(Body<X> body, Session session) {
    return rows -> body.run(new Workspace(rows, session));
  }

  static <T extends @Nullable Object> AsyncRunner.Work<T> adaptCall(
      Body.WithResult<T, ?> body, Session session) {
    return rows -> body.call(new Workspace(rows, session));
  }

  static Function<RowAccess, Declaration> adaptLookUp(
      Function<Workspace, Rows> lookUp, Session session) {
    return rows -> RowSet.declarationOf(lookUp.apply(new Workspace(rows, session)));
  }

  private static int numberToAddTo(Column column, Layout layout) {
    int number = column.numberIn(layout);
    if (column.isKey) {
      throw Refusal.INVALID_ARGUMENT.of(
          layout.name(), "Column " + column + " is the key's: delete and insert");
    }
    return number;
  }

  private Row rowAt(int slot) {
    return new Row(rows, slot);
  }
}
