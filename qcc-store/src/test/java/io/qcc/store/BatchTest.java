package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/**
 * The calls on many rows against those on one, with keys that are missing, undeclared or read only.
 */
class BatchTest {
  private final SplittableRandom random = new SplittableRandom(1);

  @Test
  void manyRowsAtOnceAreTheSameAsOneByOne() {
    try (Bank atOnce = new Bank(Store.inMemory());
        Bank oneByOne = new Bank(Store.inMemory())) {
      for (Bank bank : List.of(atOnce, oneByOne)) {
        MemoryTest.Scenarios.addToAll(bank, 3000, id -> id);
        bank.store.execute("update accounts set balance = null where id = 2040");
        bank.store.execute("delete from accounts where id = 2070");
      }
      Rows reused = Rows.create();
      int committed = 0;
      for (int round = 0; round < 5000; round++) {
        long[] keys = keys();
        boolean[] written = new boolean[keys.length];
        Rows single = Rows.create();
        for (int i = 0; i < keys.length; i++) {
          written[i] = random.nextInt(30) > 0;
          single.add(oneByOne.accounts, keys[i], written[i]);
        }
        long[] touched = random.nextInt(4) == 0 ? keys() : keys;
        long[] values = new long[touched.length];
        Throwable expected =
            catchThrowable(
                () ->
                    oneByOne.store.run(
                        single,
                        txn -> {
                          Arrays.setAll(values, i -> oneByOne.get(txn, touched[i]) + i);
                          IntStream.range(0, touched.length)
                              .forEach(
                                  i ->
                                      txn.get(oneByOne.accounts, touched[i])
                                          .setLong(oneByOne.balance, values[i]));
                        }));
        Throwable found =
            catchThrowable(
                () ->
                    atOnce.store.run(
                        reused.clear().addAll(atOnce.accounts, keys, written, keys.length),
                        txn -> {
                          txn.getLongs(atOnce.balance, touched, values, touched.length);
                          Arrays.setAll(values, i -> values[i] + i);
                          txn.setLongs(atOnce.balance, touched, values, touched.length);
                        }));
        assertThat(String.valueOf(found)).as("round " + round).isEqualTo(String.valueOf(expected));
        committed += found == null ? 1 : 0;
      }
      assertThat(committed).isGreaterThan(1000);
      assertThat(Bank.digest(atOnce.store)).isEqualTo(Bank.digest(oneByOne.store));
    }
  }

  /** They cross from one page to the next. */
  private long[] keys() {
    long first = 2020 + random.nextInt(60);
    return LongStream.range(first, first + random.nextInt(16))
        .map(key -> random.nextInt(25) == 0 ? key + random.nextInt(-3, 3) : key)
        .toArray();
  }
}
