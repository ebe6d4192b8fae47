package io.qcc.store;

import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.metrics.Trace;
import io.qcc.store.metrics.Traces;
import io.qcc.store.result.RecordMapper;
import io.qcc.store.result.RowReader;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.session.Answer;
import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.value.Bytes;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a statement, which can be read once, and may be computed only as they are read. Each
 * is a list of values of the classes that {@link Type} names, with null for NULL. Not thread-safe.
 *
 * <p>It keeps its snapshot's pages until its last row has been read, or it is closed.
 */
public final class Result implements Iterable<List<@Nullable Object>>, AutoCloseable {
  private final String sql;
  private final Answer answer;

  /** Null if the rows are read from no snapshot. */
  private final @Nullable Lease lease;

  private boolean closed;
  private boolean exhausted;
  private boolean started;

  /** Runs from the start of reading to its end, since the rows may be computed only then. */
  private Trace fetching = Traces.NONE;

  Result(String sql, Answer answer) {
    this.sql = sql;
    this.answer = answer;
    PinnedSnapshot snapshot = answer.snapshot();
    this.lease = snapshot == null ? null : new Lease(this, snapshot::close);
  }

  /** Runs a statement, which the Flight Recorder sees if it is slow. */
  static Result of(String sql, Supplier<Answer> statement) {
    Trace trace = Traces.ofStatement(sql);
    try {
      return new Result(sql, statement.get());
    } catch (RuntimeException | Error e) {
      trace.fail(e);
      throw e;
    } finally {
      trace.close();
    }
  }

  /**
   * {@return the columns} INSERT, UPDATE, DELETE and CREATE TABLE AS give one row, a count. Other
   * changes of the schema give nothing.
   */
  public List<Schema.Field> columns() {
    return answer.columns();
  }

  /**
   * {@return the number of rows that an INSERT, an UPDATE, a DELETE or a CREATE TABLE AS has
   * changed} Other statements have none.
   */
  public OptionalLong changedRows() {
    long count = answer.changedRows();
    return count == Answer.NO_COUNT ? OptionalLong.empty() : OptionalLong.of(count);
  }

  /** {@return the rows} It may be called once. */
  @Override
  public Iterator<List<@Nullable Object>> iterator() {
    if (started) {
      throw Obstacle.RESULT_UNUSABLE.of("A result can be read only once: keep toList()");
    }
    started = true;
    fetching = lease == null ? Traces.NONE : Traces.ofFetching(sql);
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        if (closed) {
          throw Obstacle.RESULT_UNUSABLE.of("The result is closed");
        }
        try {
          exhausted = exhausted || !answer.rows().hasNext();
        } catch (RuntimeException | Error e) {
          closeAfter(e);
          throw e;
        }
        if (exhausted) {
          release();
        }
        return !exhausted;
      }

      @Override
      public List<@Nullable Object> next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        try {
          return Collections.unmodifiableList(Arrays.asList(forUser(answer.rows().next())));
        } catch (RuntimeException | Error e) {
          closeAfter(e);
          throw e;
        } finally {
          // Its values are read only now, and an unreachable result loses its snapshot.
          Reference.reachabilityFence(Result.this);
        }
      }
    };
  }

  /** {@return all the rows} */
  public List<List<@Nullable Object>> toList() {
    List<List<@Nullable Object>> rows = new ArrayList<>();
    forEach(rows::add);
    return rows;
  }

  /** {@return the rows, to be read by the names of their columns} They too can be read once. */
  public Iterable<ResultRow> rows() {
    RowReader reader = new RowReader(columns());
    return () -> {
      Iterator<List<@Nullable Object>> lists = iterator();
      return new Iterator<>() {
        @Override
        public boolean hasNext() {
          return lists.hasNext();
        }

        @Override
        public ResultRow next() {
          return new ResultRow(reader, lists.next());
        }
      };
    };
  }

  /**
   * Reads all the rows as records, and closes this result. Each component takes the column of its
   * name, whatever the letter case and the underscores, so {@code userId} takes {@code user_id}.
   * Other columns are left out. Values are converted as by {@link ResultRow}.
   *
   * @param <R> the record
   * @param type its class, which may be private. In a named module it must be public in an exported
   *     package, or its package must be open to {@code io.qcc.store}
   * @return a record for each row
   * @throws IllegalArgumentException if a component matches no column or several, even with no
   *     rows; or if a value does not fit its component
   * @throws IllegalStateException if a primitive component would be NULL
   */
  public <R extends Record> List<R> toRecords(Class<R> type) {
    try (this) {
      RecordMapper<R> mapper = new RecordMapper<>(type, columns());
      List<R> records = new ArrayList<>();
      forEach(row -> records.add(mapper.map(row)));
      return records;
    }
  }

  /** Lets go of the rows that have not been read. It may be repeated. */
  @Override
  public void close() {
    closed = true;
    release();
  }

  /** The statement may keep its row, as DISTINCT does, so that is never changed. */
  private static @Nullable Object[] forUser(@Nullable Object[] row) {
    @Nullable Object[] shown = row;
    for (int i = 0; i < row.length; i++) {
      if (row[i] instanceof Bytes bytes) {
        shown = shown == row ? row.clone() : shown;
        shown[i] = bytes.toArray();
      }
    }
    return shown;
  }

  private void closeAfter(Throwable failure) {
    fetching.fail(failure);
    close();
  }

  private void release() {
    if (lease != null) {
      lease.release();
    }
    Trace ended = fetching;
    fetching = Traces.NONE;
    ended.close();
  }
}
