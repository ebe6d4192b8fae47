package io.qcc.store.procedure;

import io.qcc.store.core.Database;
import io.qcc.store.session.BodyStatements;
import io.qcc.store.session.LoggedStatement;
import io.qcc.store.session.Session;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.StoreVersion;
import io.qcc.store.txn.Declaration;
import io.qcc.store.txn.HeldNames;
import io.qcc.store.txn.LoggedCalls;
import io.qcc.store.txn.TransactionRunner;
import io.qcc.store.value.Bytes;
import java.io.ByteArrayOutputStream;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Remembers the outcomes of requests by their ids, and the log's time, in a table of the store.
 * Confined to the applier's thread.
 *
 * <p>A receipt counts as gone once the log's time has passed its end, whether or not its rows have
 * been deleted yet. So when they are deleted shows in no outcome, and need not be alike everywhere.
 */
final class Receipts {
  static final String TABLE = StoreVersion.LOG_TABLE;

  private static final String INDEX = TABLE + "_by_expiry";

  /** The row with this id has the log's time as its end, and is never deleted. */
  private static final String CLOCK = "";

  private static final long PURGE_INTERVAL_MILLIS = 1000;
  private static final int ROWS_PER_PURGE = 1000;
  private static final long MAX_BYTES = 1 << 30;

  private final Database database;
  private final TransactionRunner runner;
  private final Session session;
  private long timeMillis = Long.MIN_VALUE;
  private long nextPurgeMillis = Long.MIN_VALUE;

  /** What is to be remembered. */
  @SuppressWarnings("ArrayRecordComponent") // Receipts are never compared.
  record Receipt(String id, long expiresMillis, byte[] content) {}

  Receipts(Database database, TransactionRunner runner, Session session) {
    this.database = database;
    this.runner = runner;
    this.session = session;
  }

  static void refuseUseBy(HeldNames names) {
    Stream.concat(names.written().stream(), names.read().stream()).forEach(Receipts::refuseUse);
  }

  /** Makes the table if there is none, and reads the time. Call it within an entry. */
  void open() {
    if (!database.catalog().tables.containsKey(TABLE)) {
      for (String sql :
          List.of(
              "create table "
                  + TABLE
                  + " (id text, part bigint, expires bigint, content bytes, primary key (id, part))",
              "create index " + INDEX + " on " + TABLE + " (expires)")) {
        new LoggedStatement(session, sql, List.of(), LocalDateTime.MIN).changeSchema();
      }
    }
    inTransaction(
        sql ->
            query(sql, "select expires from " + TABLE + " where id = ?", CLOCK)
                .forEachRemaining(row -> timeMillis = (Long) Objects.requireNonNull(row[0])));
  }

  /** Returns the log's time at an entry. It never falls, or a request could outlive its receipt. */
  long advanceTo(long entryMillis) {
    timeMillis = Math.max(timeMillis, entryMillis);
    return timeMillis;
  }

  /** Returns the content of each receipt, of those that there are. */
  Map<String, byte[]> find(List<String> ids) {
    Map<String, byte[]> found = new HashMap<>();
    inTransaction(
        sql -> {
          for (String id : ids) {
            ByteArrayOutputStream content = new ByteArrayOutputStream();
            query(
                    sql,
                    "select content from " + TABLE + " where id = ? and expires > ? order by part",
                    id,
                    timeMillis)
                .forEachRemaining(
                    row -> content.writeBytes(((Bytes) Objects.requireNonNull(row[0])).toArray()));
            if (content.size() > 0) {
              found.put(id, content.toByteArray());
            }
          }
        });
    return found;
  }

  /** Stores some receipts and the time, and deletes some that have ended. */
  void add(List<Receipt> receipts) {
    inTransaction(
        sql -> {
          query(
              sql,
              "insert into "
                  + TABLE
                  + " values (?, 0, ?, null) on conflict (id, part) do update set expires = excluded.expires",
              CLOCK,
              timeMillis);
          for (Receipt receipt : receipts) {
            query(sql, "delete from " + TABLE + " where id = ?", receipt.id);
            for (int from = 0; from < receipt.content.length; from += Bytes.MAX_LENGTH) {
              byte[] part =
                  Arrays.copyOfRange(
                      receipt.content,
                      from,
                      Math.min(receipt.content.length, from + Bytes.MAX_LENGTH));
              query(
                  sql,
                  "insert into " + TABLE + " values (?, ?, ?, ?)",
                  receipt.id,
                  from / Bytes.MAX_LENGTH,
                  receipt.expiresMillis,
                  part);
            }
          }
        });
    if (timeMillis >= nextPurgeMillis) {
      inTransaction(sql -> purge(sql, ROWS_PER_PURGE + 2 * receipts.size()));
    }
  }

  private void purge(BodyStatements sql, int rows) {
    String text = "delete from " + TABLE + " where expires < ? order by expires limit ?";
    long deleted = sql.execute(text, List.of(timeMillis, rows), MAX_BYTES).changedRows();
    nextPurgeMillis = deleted < rows ? timeMillis + PURGE_INTERVAL_MILLIS : timeMillis;
  }

  private void inTransaction(Consumer<BodyStatements> work) {
    Declaration whole = LoggedCalls.declare(HeldNames.writing(Set.of(TABLE)), database.catalog());
    LoggedCalls.runOwn(runner, whole, rows -> work.accept(new BodyStatements(session, rows)));
  }

  private static Iterator<@Nullable Object[]> query(
      BodyStatements sql, String text, Object... parameters) {
    return sql.execute(text, Arrays.asList(parameters), MAX_BYTES).rows();
  }

  /** The rows differ between replicas, in when they go and in the words of a failure. */
  static void refuseUse(String name) {
    if (name.equalsIgnoreCase(TABLE) || name.equalsIgnoreCase(INDEX)) {
      throw Refusal.WRONG_OBJECT_TYPE.of(name, name + " is the log's own, and no call can use it");
    }
  }
}
