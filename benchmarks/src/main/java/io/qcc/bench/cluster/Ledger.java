package io.qcc.bench.cluster;

import io.qcc.sim.workload.Transfers;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/** Accounts on a replicated database. */
interface Ledger extends AutoCloseable {
  /** Makes one random transfer, and waits for its acknowledgement. */
  void transfer(int caller) throws Exception;

  /** Returns rows of whole numbers. */
  List<long[]> query(String sql) throws Exception;

  int accounts();

  @Override
  void close();

  default int randomAccount() {
    return ThreadLocalRandom.current().nextInt(accounts());
  }

  default int randomAmount() {
    return 1 + ThreadLocalRandom.current().nextInt(Transfers.MAX_AMOUNT);
  }

  /** Throws unless each acknowledged call has its row, and each balance follows from the rows. */
  default void validate(long acknowledged) throws Exception {
    long rows = query("select count(*) from transfers").get(0)[0];
    if (rows != acknowledged) {
      throw new IllegalStateException(
          "Invalid result: " + rows + " transfers for " + acknowledged + " acknowledged calls");
    }
    long[] expected = new long[accounts()];
    Arrays.fill(expected, Transfers.OPENING_BALANCE);
    query("select source, sum(amount) from transfers group by source")
        .forEach(row -> expected[(int) row[0]] -= row[1]);
    query("select target, sum(amount) from transfers group by target")
        .forEach(row -> expected[(int) row[0]] += row[1]);
    long[] balances =
        query("select balance from accounts order by id").stream().mapToLong(r -> r[0]).toArray();
    if (!Arrays.equals(balances, expected) || Arrays.stream(balances).anyMatch(b -> b < 0)) {
      throw new IllegalStateException("Invalid result: a balance is negative or unexplained");
    }
  }
}
