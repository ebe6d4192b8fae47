package io.qcc.bench.statement;

import java.util.List;
import org.agrona.collections.Hashing;

/** One line of a statement. Its time is in seconds, and no two entries have the same. */
record Entry(long id, long account, long amount, long posted, String memo) {
  /** The account that has a third of the entries. The ordinary ones have the ids from 1 on. */
  static final long LARGE_ACCOUNT = 0;

  private static final List<String> MEMOS =
      List.of("card payment", "salary", "rent", "transfer to savings", "refund", "fee", "cash");

  /** Returns the entry that has this id, in a bank with so many ordinary accounts. */
  static Entry numbered(long id, int accountCount) {
    int random = Hashing.hash(id) >>> 1;
    int other = Hashing.hash(~id) >>> 1;
    return new Entry(
        id,
        random % 3 == 0 ? LARGE_ACCOUNT : 1 + random / 3 % accountCount,
        other % 20_000 - 10_000,
        15 * id + other % 15,
        MEMOS.get(other % MEMOS.size()));
  }
}
