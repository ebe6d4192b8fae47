package io.qcc.examples;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;

/** Copies rows from another database into a table that has been made for them. */
final class TableCopy {
  private static final int BATCH_ROWS = 1000;

  private TableCopy() {}

  /** The INSERT has one parameter for each column of the query. Each batch is one commit. */
  static void copy(Connection from, String query, Connection to, String insert)
      throws SQLException {
    try (PreparedStatement reader = from.prepareStatement(query);
        ResultSet rows = reader.executeQuery();
        PreparedStatement writer = to.prepareStatement(insert)) {
      int columns = rows.getMetaData().getColumnCount();
      for (long count = 1; rows.next(); count++) {
        for (int i = 1; i <= columns; i++) {
          writer.setObject(i, rows.getObject(i));
        }
        writer.addBatch();
        if (count % BATCH_ROWS == 0) {
          writer.executeBatch();
        }
      }
      writer.executeBatch();
    }
  }
}
