package io.qcc.store.command;

import io.qcc.store.schema.Schema;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * One client's conversation with a store, wherever that store runs. One thread uses it at a time,
 * and any thread may call {@link #cancel}.
 *
 * <p>What the store refuses is thrown as the store throws it, unchecked, and the session goes on.
 * An {@link IOException} says that a file or the connection has failed.
 */
public interface ClientSession extends Closeable {
  /**
   * Runs one statement. It commits by itself, unless it comes between a BEGIN and the next COMMIT
   * or ROLLBACK. The reply must be closed before the session is used again.
   */
  Reply execute(String sql, Limits limits) throws IOException;

  /** Stops the statement that is running or whose rows are being read, if there is one. */
  void cancel();

  /** Returns whether a BEGIN has had no COMMIT or ROLLBACK yet. */
  boolean inTransaction();

  /** Returns a line of SQL for each constraint and each index of a table, and none for a view. */
  List<String> describe(String table) throws IOException;

  /** Returns the store's health and figures, as lines of text. */
  String statistics() throws IOException;

  /** Returns who holds rows and who waits for them, as lines of text. */
  String dump() throws IOException;

  /** Copies all that is committed to a folder that holds no store. */
  void backUp(Path folder) throws IOException;

  /** Rolls an open transaction back, and ends the session. It may be repeated. */
  @Override
  void close() throws IOException;

  /**
   * The limits of one statement.
   *
   * @param timeoutNanos the time from its start to its last row, or {@link #NO_TIMEOUT}
   */
  record Limits(long memoryBytes, long timeoutNanos) {
    public static final long NO_TIMEOUT = Long.MAX_VALUE;
  }

  /** What a statement gives. Its rows may be computed only as they are read. */
  interface Reply extends Closeable {
    /** The reply to a statement that gives nothing, such as BEGIN. */
    Reply NONE =
        new RowsReply(List.of(), OptionalLong.empty(), Collections.emptyIterator(), () -> {});

    /** Returns the columns, which are none if the statement gives no rows. */
    List<Schema.Field> columns();

    /** Returns the number of rows that the statement has changed, if it is one that counts them. */
    OptionalLong changedRows();

    /** Returns the next row, or null after the last. */
    @Nullable List<@Nullable Object> next() throws IOException;

    /** Lets go of the rows that have not been read. It may be repeated. */
    @Override
    void close() throws IOException;
  }
}
