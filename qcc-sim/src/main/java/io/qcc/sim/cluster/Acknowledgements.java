package io.qcc.sim.cluster;

import io.qcc.sim.workload.Faults;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/** What the accounts must hold if each acknowledged transfer was applied exactly once. */
final class Acknowledgements {
  private final AtomicLongArray gains;
  private final AtomicLongArray transfers;

  Acknowledgements(int accounts) {
    this.gains = new AtomicLongArray(accounts);
    this.transfers = new AtomicLongArray(accounts);
  }

  /** Any thread may call it. */
  void add(int from, int to, long moved) {
    gains.addAndGet(from, -moved);
    gains.addAndGet(to, moved);
    transfers.incrementAndGet(from);
    transfers.incrementAndGet(to);
  }

  /** Checks every account, given as its id, its balance and its count of transfers. */
  void check(Iterator<List<@Nullable Object>> accounts, Faults faults) {
    long count = 0;
    long total = 0;
    while (accounts.hasNext()) {
      List<@Nullable Object> account = accounts.next();
      int id = Math.toIntExact(cell(account, 0));
      long expected = Bank.OPENING_BALANCE + gains.get(id);
      if (cell(account, 1) != expected || cell(account, 2) != transfers.get(id)) {
        faults.add(
            String.format(
                "account %s holds %s after %s transfers, but %s were acknowledged, which leave %s",
                id, cell(account, 1), cell(account, 2), transfers.get(id), expected));
      }
      count++;
      total += cell(account, 1);
    }
    if (count != gains.length()) {
      faults.add("there are " + count + " accounts, not " + gains.length());
    }
    if (total != Bank.OPENING_BALANCE * gains.length()) {
      faults.add("the total is " + total + ", not " + Bank.OPENING_BALANCE * gains.length());
    }
  }

  private static long cell(List<@Nullable Object> account, int column) {
    return (Long) Objects.requireNonNull(account.get(column));
  }
}
