package io.qcc.bench.point;

import io.qcc.bench.peer.Sqlite;
import java.nio.file.Path;

/** The databases that run point SQL. */
public enum PointEngine {
  QCC,
  QCC_DURABLE,
  H2,
  SQLITE;

  /** The folder is empty, and its name also tells one database in memory from another. */
  String urlIn(Path folder) {
    return switch (this) {
      case QCC -> "jdbc:qcc:mem:" + folder.getFileName();
      case QCC_DURABLE -> "jdbc:qcc:" + folder;
      case H2 -> "jdbc:h2:mem:" + folder.getFileName();
      case SQLITE -> Sqlite.urlIn(folder);
    };
  }
}
