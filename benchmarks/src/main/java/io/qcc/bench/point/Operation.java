package io.qcc.bench.point;

import java.sql.SQLException;

/** One transaction of a client, whose statements have been prepared. */
interface Operation {
  /** Returns what it has added to the checksum, or throws if it gets a wrong answer. */
  long run() throws SQLException;
}
