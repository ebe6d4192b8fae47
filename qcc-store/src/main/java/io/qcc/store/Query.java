package io.qcc.store;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.failure.NumericOverflowException;
import io.qcc.store.failure.QueryCancelledException;
import io.qcc.store.failure.QueryMemoryException;
import io.qcc.store.failure.QueryTimedOutException;
import io.qcc.store.session.Call;
import io.qcc.store.session.Session;
import io.qcc.store.sql.syntax.WantedKeys;
import io.qcc.store.sqlstate.Refusal;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A statement of SQL, with its parameters and limits. Set it up on one thread; any may cancel it.
 *
 * <p>A mistake in it throws {@link InvalidRequestException}, and an overflow {@link
 * NumericOverflowException}. If it is cancelled or its thread is interrupted, it throws {@link
 * QueryCancelledException}; if it times out, {@link QueryTimedOutException}; and if it outgrows its
 * memory, {@link QueryMemoryException}. In each case it has changed nothing.
 */
public final class Query {
  /** A statement of ordinary length counts for nothing, so that any limit lets it be read. */
  private static final long FREE_STATEMENT_BYTES = 1 << 20;

  static final long DEFAULT_BYTES = Runtime.getRuntime().maxMemory() / 4;

  final String sql;
  final List<@Nullable Object> parameters;
  private long memoryBytes = DEFAULT_BYTES;
  private long timeoutNanos = Long.MAX_VALUE;
  private int threads = QueryBudget.PROCESSORS;
  @Nullable WantedKeys keys;
  private volatile boolean cancelled;

  private Query(String sql, List<@Nullable Object> parameters) {
    this.sql = Objects.requireNonNull(sql, "sql");
    this.parameters = parameters;
  }

  /**
   * {@return a query with the default limits}
   *
   * @param sql one statement
   * @param parameters a value for each {@code ?}: any number, a value of a class that {@link
   *     io.qcc.store.schema.Type} names, or null. A {@code byte[]} is copied at once
   */
  public static Query of(String sql, @Nullable Object... parameters) {
    return new Query(sql, listOf(parameters));
  }

  /** Copies the values that a caller has passed as variable arguments. */
  static List<@Nullable Object> listOf(@Nullable Object... parameters) {
    // A lone null among the arguments arrives as no array at all.
    @Nullable Object[] values = new Object[parameters == null ? 1 : parameters.length];
    for (int i = 0; parameters != null && i < values.length; i++) {
      values[i] = parameters[i] instanceof byte[] array ? array.clone() : parameters[i];
    }
    return Arrays.asList(values);
  }

  /**
   * Limits what it keeps for parsing, joins, groups and sorting, as estimated.
   *
   * @param bytes by default, a quarter of the heap. Unless it is less, parsing may take the rest
   * @return this query
   */
  public Query memory(long bytes) {
    memoryBytes = positive(bytes, "memory");
    return this;
  }

  /**
   * Limits the time from its start to its last row, parsing included. A wait for the disk is not
   * cut short.
   *
   * @param timeout by default, none
   * @return this query
   */
  public Query timeout(Duration timeout) {
    timeoutNanos = TimeUnit.NANOSECONDS.convert(timeout);
    return this;
  }

  /**
   * Limits the threads that it runs on: the caller's, and helpers that all queries share.
   *
   * @param count by default, the processors
   * @return this query
   */
  public Query threads(int count) {
    threads = (int) positive(count, "threads");
    return this;
  }

  /**
   * Has an INSERT, an UPDATE or a DELETE give some columns of each changed row, as if it ended in
   * {@code RETURNING}. It has no effect on one that does end so, or on any other statement.
   *
   * @param columns their names, with no quotes. With none, they are the columns of the table's key;
   *     if it has no key, the result then has no columns and no rows
   * @return this query
   */
  public Query returningKeys(String... columns) {
    keys = new WantedKeys(List.of(columns), List.of());
    return this;
  }

  /**
   * Does as {@link #returningKeys}, for columns that are given by their places in the table.
   *
   * @param columns their numbers, from 1
   * @return this query
   */
  public Query returningKeysAt(int... columns) {
    keys = new WantedKeys(List.of(), Arrays.stream(columns).boxed().toList());
    return this;
  }

  /** Stops this query, now and whenever it is run again. */
  public void cancel() {
    cancelled = true;
  }

  Call call() {
    return new Call(sql, parameters, start(), keys);
  }

  QueryBudget start() {
    if (timeoutNanos != Long.MAX_VALUE) {
      Session.warmUp();
    }
    // Unless the limit was lowered, only a statement that the whole heap cannot hold is refused.
    long freeStatementBytes =
        memoryBytes < DEFAULT_BYTES ? FREE_STATEMENT_BYTES : 3 * DEFAULT_BYTES;
    return new QueryBudget(memoryBytes, freeStatementBytes, timeoutNanos, threads, () -> cancelled);
  }

  private static long positive(long value, String name) {
    if (value < 1) {
      throw Refusal.INVALID_ARGUMENT.of(name + " must be at least 1, not " + value);
    }
    return value;
  }
}
