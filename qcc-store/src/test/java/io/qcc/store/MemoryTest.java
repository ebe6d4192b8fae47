package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.page.Pager;
import io.qcc.store.schema.Type;
import io.qcc.testing.ChildJvm;
import io.qcc.testing.Eventually;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MemoryTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"-Xmx128m, snapshot", "-Xmx24m, churn", "-Xmx24m, large", "-Xmx32m, strings"})
  void fitsInItsHeap(String heap, String scenario) throws Exception {
    assertThat(ChildJvm.run(List.of(heap), Scenarios.class, scenario, "" + folder).cleanOutput())
        .isEqualTo("ok");
  }

  @Test
  void oldPagesComeBackWhenASnapshotIsClosedOrAbandoned() {
    for (boolean abandon : new boolean[] {false, true}) {
      try (Bank bank = new Bank(Store.inMemory())) {
        Pager pager = bank.store.database.pager;
        bank.add(1, 1);
        Snapshot[] snapshot = {bank.store.snapshot()};
        bank.add(1, 1);
        pager.awaitReleases();
        assertThat(pager.pooledArrays()).isZero();

        if (!abandon) {
          snapshot[0].close();
        }
        snapshot[0] = null;
        Eventually.until(
            "the page is pooled",
            () -> {
              System.gc();
              return pager.pooledArrays() == 1;
            });
      }
    }
  }

  @Test
  void aScanDoesNotPushOutTheHotRows() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    try (Bank bank = Bank.on(disk, 400_000)) {
      Scenarios.addToAll(bank, 200_000, id -> id * 1_000_003 * id);
      bank.store.checkpoint();
      for (int round = 0; round < 3; round++) {
        long before = disk.bytesRead;
        IntStream.range(0, 4).forEach(page -> bank.get(page * 2048L));
        assertThat(disk.bytesRead > before).isEqualTo(round == 0);

        Bank.digest(bank.store);
        assertThat(disk.bytesRead - before).isGreaterThan(1_000_000);
      }
    }
  }

  @Test
  void aPageOfLongStringsIsNotWrittenAgainForEach() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    try (Bank bank = Bank.on(disk, 2 << 20)) {
      List<Column> texts =
          IntStream.range(0, 20)
              .mapToObj(i -> bank.accounts.addColumn("text" + i, Type.STRING))
              .toList();
      IntStream.range(0, 200)
          .forEach(
              id ->
                  bank.store.run(
                      bank.rows(id),
                      txn ->
                          texts.forEach(
                              text ->
                                  txn.upsert(bank.accounts, id).set(text, "x".repeat(1000) + id))));
      assertThat(disk.bytesWritten).isLessThan(8 * 20 * 200 * 1000);
    }
  }

  static final class Scenarios {
    public static void main(String[] args) throws IOException {
      boolean large = args[0].equals("large") || args[0].equals("strings");
      try (Bank bank =
          new Bank(large ? Store.builder().relaxed().open(Path.of(args[1])) : Store.inMemory())) {
        boolean ok =
            switch (args[0]) {
              case "large" -> large(bank, Path.of(args[1]));
              case "strings" -> strings(bank);
              case "churn" -> churn(bank);
              default -> snapshot(bank);
            };
        System.out.println(ok ? "ok" : "wrong");
      }
    }

    static void addToAll(Bank bank, int count, LongUnaryOperator amount) {
      Rows rows = Rows.create();
      for (long next = 0; next < count; next += 1_000) {
        long first = next;
        rows.clear();
        LongStream.range(first, first + 1_000).forEach(id -> rows.write(bank.accounts, id));
        bank.store.run(
            rows,
            txn ->
                LongStream.range(first, first + 1_000)
                    .forEach(id -> bank.add(txn, id, amount.applyAsLong(id))));
      }
    }

    /** Twenty million updates, with one snapshot kept open and others coming and going. */
    private static boolean snapshot(Bank bank) {
      addToAll(bank, 500_000, id -> id);
      try (Snapshot old = bank.store.snapshot()) {
        for (int round = 0; round < 40; round++) {
          addToAll(bank, 500_000, id -> 1);
          bank.get(7);
        }
        return bank.get(old, 7) == 7 && bank.get(7) == 47;
      }
    }

    /** Each statement changes one string of another large page, in a fork of its own. */
    private static boolean strings(Bank bank) {
      Column text = bank.accounts.addColumn("text", Type.STRING);
      int pages = 100;
      for (long next = 0; next < pages * 2048; next += 512) {
        Object[] ids = LongStream.range(next, next + 512).boxed().toArray();
        bank.store.run(
            bank.rows(ids),
            txn ->
                Stream.of(ids)
                    .forEach(id -> txn.insert(bank.accounts, id).set(text, "x".repeat(300) + id)));
      }
      for (int page = 0; page < pages; page++) {
        bank.store.execute("update accounts set text = 'new' where id = ?", page * 2048).close();
      }
      try (Snapshot snapshot = bank.store.snapshot()) {
        return snapshot.find(bank.accounts, 2048).orElseThrow().getString(text).equals("new");
      }
    }

    /** Rows with new keys and new strings come, and old ones go. */
    private static boolean churn(Bank bank) {
      Column name = bank.accounts.addColumn("name", Type.STRING);
      for (long next = 0; next < 1_500_000; next++) {
        long id = next;
        bank.store.run(
            bank.rows(id, id - 3_000),
            txn -> {
              txn.insert(bank.accounts, id).set(name, "name " + id).setLong(bank.balance, id);
              txn.find(bank.accounts, id - 3_000).ifPresent(Row::delete);
            });
      }
      return bank.get(1_499_999) == 1_499_999;
    }

    /**
     * A table five times the heap is loaded, updated and scanned, and too wide a commit refused.
     */
    private static boolean large(Bank bank, Path folder) throws IOException {
      Column text = bank.accounts.addColumn("text", Type.STRING);
      int count = 1_200_000;
      for (long next = 0; next < count; next += 500) {
        Object[] ids = LongStream.range(next, next + 500).boxed().toArray();
        bank.store.run(
            bank.rows(ids),
            txn ->
                Stream.of(ids)
                    .forEach(id -> txn.insert(bank.accounts, id).set(text, "x".repeat(100) + id)));
      }
      addToAll(bank, count, id -> 3);
      Object[] scattered =
          LongStream.range(0, count / 2048).map(page -> page * 2048).boxed().toArray();
      try {
        bank.store.run(
            bank.rows(scattered),
            txn -> Stream.of(scattered).forEach(id -> txn.get(bank.accounts, id).delete()));
      } catch (IllegalArgumentException tooManyPages) {
        bank.add(0, 0);
      }
      long[] sum = {0};
      try (Snapshot snapshot = bank.store.snapshot()) {
        snapshot.forEach(
            bank.accounts,
            row -> sum[0] += row.getLong(bank.balance) + row.getString(text).indexOf('x'));
      }
      return sum[0] == 3L * count
          && Files.size(folder.resolve("qcc.pages")) > 5 * Runtime.getRuntime().maxMemory();
    }
  }
}
