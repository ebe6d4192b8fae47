package io.qcc.store.table;

import io.qcc.store.disk.Encoder;
import io.qcc.store.page.PackedPage;
import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.stream.LongStream;

/**
 * A store, or some of its tables, as it was between two commits. Immutable.
 *
 * @param tables the tables' versions by their names, in any letter case
 * @param definitions the SQL of indexes and views, by their names in any letter case
 * @param applied the positions of the caller's ordered log that the version includes
 */
public record StoreVersion(
    NameMap<TableVersion> tables, NameMap<String> definitions, AppliedPositions applied) {

  /** In a store that follows a log, this table has the log's receipts, and is in no digest. */
  public static final String LOG_TABLE = "qcc_requests";

  /** That table's index. */
  public static final String LOG_INDEX = LOG_TABLE + "_by_expiry";

  public static boolean isReservedForLog(String name) {
    return name.equalsIgnoreCase(LOG_TABLE) || name.equalsIgnoreCase(LOG_INDEX);
  }

  public static StoreVersion empty() {
    return new StoreVersion(NameMap.empty(), NameMap.empty(), new AppliedPositions());
  }

  /** Returns a digest of the names and values, whatever the order of the rows. */
  public String digest(Pager pager) {
    MessageDigest whole = sha256();
    MessageDigest ofRow = sha256();
    Encoder out = new Encoder();
    for (TableVersion table : tables.values()) {
      if (applied.logId() != null && table.layout.name().equals(LOG_TABLE)) {
        continue;
      }
      long[] sums = new long[4];
      table.forEachRow(
          pager,
          rowId -> {
            out.clear();
            for (int column = 0; column < table.columns.length; column++) {
              PackedPage page = table.columns[column].packed(rowId >>> Page.SHIFT);
              if (table.columns[column].holdsObjects) {
                out.object(page.object(Page.offsetOf(rowId)));
              } else {
                out.number(page.cell(Page.offsetOf(rowId)));
              }
            }
            ofRow.update(out.array(), 0, out.size());
            LongBuffer hash = ByteBuffer.wrap(ofRow.digest()).asLongBuffer();
            Arrays.setAll(sums, i -> sums[i] + hash.get(i));
          });
      out.clear().text(table.layout.name()).number(table.columns.length);
      table.layout.schema.columns().forEach(column -> out.text(column.toString()));
      LongStream.of(sums).forEach(out::number);
      whole.update(out.array(), 0, out.size());
    }
    return HexFormat.of().formatHex(whole.digest());
  }

  private static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new LinkageError("Every JDK has SHA-256", e);
    }
  }
}
