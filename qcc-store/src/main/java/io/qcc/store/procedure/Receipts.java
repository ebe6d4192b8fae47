package io.qcc.store.procedure;

import io.qcc.store.core.Database;
import io.qcc.store.core.TableHandle;
import io.qcc.store.session.BodyStatements;
import io.qcc.store.session.LoggedStatement;
import io.qcc.store.session.Session;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.StoreVersion;
import io.qcc.store.txn.Declaration;
import io.qcc.store.txn.HeldNames;
import io.qcc.store.txn.LoggedCalls;
import io.qcc.store.txn.RowAccess;
import io.qcc.store.txn.TransactionRunner;
import io.qcc.store.value.Bytes;
import java.io.ByteArrayOutputStream;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Remembers the outcomes of requests by their ids, and the log's time, in a table of the store.
 * Confined to the applier's thread.
 *
 * <p>A receipt counts as gone once the log's time has passed its end, whether or not its rows have
 * been deleted yet. So when they are deleted shows in no outcome, and need not be alike everywhere.
 */
final class Receipts {
  private static final String TABLE = StoreVersion.LOG_TABLE;

  private static final List<String> DEFINITION =
      List.of(
          "create table "
              + TABLE
              + " (id text, part bigint, expires bigint, content bytes, log_time bigint, primary key (id, part))",
          "create index " + StoreVersion.LOG_INDEX + " on " + TABLE + " (expires)");

  private static final String PURGE =
      "delete from " + TABLE + " where expires < ? order by expires limit ?";

  // These are the numbers of columns.
  private static final int EXPIRES = 2;
  private static final int CONTENT = 3;
  private static final int LOG_TIME = 4;

  /** The key of the one row that has the log's time. It never expires. */
  private static final List<Object> CLOCK = List.of("", 0L);

  private static final long PURGE_INTERVAL_MILLIS = 1000;
  private static final int ROWS_PER_PURGE = 1000;

  private final TransactionRunner runner;
  private final Session session;
  private final TableHandle table;
  private final Declaration whole;
  private long timeMillis = Long.MIN_VALUE;
  private long storedMillis = Long.MIN_VALUE;
  private long nextPurgeMillis = Long.MIN_VALUE;

  /** What is to be remembered. */
  @SuppressWarnings("ArrayRecordComponent") // Receipts are never compared.
  record Receipt(String id, long expiresMillis, byte[] content) {}

  /** Makes the table if there is none, and reads the time. Call it within an entry. */
  Receipts(Database database, TransactionRunner runner, Session session) {
    this.runner = runner;
    this.session = session;
    if (!database.catalog().tables.containsKey(TABLE)) {
      for (String sql : DEFINITION) {
        new LoggedStatement(session, sql, null, List.of(), LocalDateTime.MIN).changeSchema(null);
      }
    }
    this.table = database.catalog().table(TABLE).handle();
    this.whole = LoggedCalls.declare(HeldNames.writing(Set.of(TABLE)), database.catalog());
    LoggedCalls.runOwn(runner, whole, this::readTime);
  }

  /** The rows differ between replicas, in when they go and in the words of a failure. */
  static void refuseUse(String name) {
    if (StoreVersion.isReservedForLog(name)) {
      throw Refusal.WRONG_OBJECT_TYPE.of(name, name + " is the log's own, and no call can use it");
    }
  }

  /** Returns the log's time at an entry. It never falls, or a request could outlive its receipt. */
  long advanceTo(long entryMillis) {
    timeMillis = Math.max(timeMillis, entryMillis);
    return timeMillis;
  }

  /** Returns the content of a receipt, or null if there is none. */
  byte @Nullable [] find(String id) {
    ByteArrayOutputStream content = new ByteArrayOutputStream(0);
    LoggedCalls.runOwn(
        runner,
        whole,
        rows -> {
          // A part that is left of an older receipt with this id has expired.
          for (long part = 0; content.size() == part * Bytes.MAX_LENGTH; part++) {
            int slot = rows.slotOf(table, List.of(id, part));
            if (!rows.exists(slot) || rows.cell(slot, EXPIRES) <= timeMillis) {
              return;
            }
            content.writeBytes(
                ((Bytes) Objects.requireNonNull(rows.object(slot, CONTENT))).toArray());
          }
        });
    return content.size() == 0 ? null : content.toByteArray();
  }

  /** Stores some receipts and the time, and deletes some that have ended. */
  void add(Collection<Receipt> receipts) {
    LoggedCalls.runOwn(
        runner,
        whole,
        rows -> {
          if (storedMillis != timeMillis) {
            rows.setCell(rows.upsert(rows.slotOf(table, CLOCK)), LOG_TIME, timeMillis);
            storedMillis = timeMillis;
          }
          receipts.forEach(receipt -> write(rows, receipt));
        });
    if (timeMillis >= nextPurgeMillis) {
      LoggedCalls.runOwn(runner, whole, rows -> purge(rows, ROWS_PER_PURGE + 2 * receipts.size()));
    }
  }

  private void readTime(RowAccess rows) {
    int slot = rows.slotOf(table, CLOCK);
    if (rows.exists(slot)) {
      timeMillis = rows.cell(slot, LOG_TIME);
    }
  }

  private void write(RowAccess rows, Receipt receipt) {
    byte[] content = receipt.content;
    for (int from = 0; from < content.length; from += Bytes.MAX_LENGTH) {
      int to = Math.min(content.length, from + Bytes.MAX_LENGTH);
      int slot =
          rows.upsert(rows.slotOf(table, List.of(receipt.id, (long) (from / Bytes.MAX_LENGTH))));
      rows.setCell(slot, EXPIRES, receipt.expiresMillis);
      rows.setObject(slot, CONTENT, Bytes.copyOf(Arrays.copyOfRange(content, from, to)));
    }
  }

  private void purge(RowAccess rows, int most) {
    long deleted =
        new BodyStatements(session, rows)
            .execute(PURGE, List.of(timeMillis, most), Integer.MAX_VALUE)
            .changedRows();
    nextPurgeMillis = deleted < most ? timeMillis + PURGE_INTERVAL_MILLIS : timeMillis;
  }
}
