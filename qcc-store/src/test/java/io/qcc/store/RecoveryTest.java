package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.core.Recovery;
import io.qcc.store.disk.Encoder;
import io.qcc.store.disk.Header;
import io.qcc.store.disk.Reserve;
import io.qcc.testing.ChildJvm;
import io.qcc.testing.Eventually;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RecoveryTest {
  private static final String LOG = "qcc.log.2";
  private static final long MEMORY = 1 << 26;

  @TempDir Path folder;
  private final int[] recordEnds = new int[3];

  @Test
  void aLogCutAtAnyByteOfItsLastRecordLosesOnlyThat() throws IOException {
    SimulatedDisk whole = threeCommits();
    for (int cut = recordEnds[1]; cut < recordEnds[2]; cut++) {
      SimulatedDisk disk = whole.copy();
      disk.put(LOG, Arrays.copyOf(whole.get(LOG), cut));
      Recovery.check(disk);
      try (Bank bank = Bank.on(disk, MEMORY)) {
        assertThat(bank.get(1)).isEqualTo(30);
        bank.add(1, 5);
        try (Bank reopened = Bank.on(disk.copy(), MEMORY)) {
          assertThat(reopened.get(1)).isEqualTo(35);
        }
      }
    }
  }

  @Test
  void aFlippedByteInAnEarlierRecordIsRefusedAndTheFilesAreLeftAlone() throws IOException {
    SimulatedDisk whole = threeCommits();
    for (int at = 0; at < recordEnds[0]; at++) {
      SimulatedDisk disk = whole.copy();
      disk.get(LOG)[at] ^= 0x10;

      assertThatThrownBy(() -> Bank.on(disk, MEMORY))
          .isInstanceOf(IOException.class)
          .hasMessageContaining(
              LOG + " is damaged at offset " + (at < Header.BYTES ? 0 : Header.BYTES));
      assertThat(disk.operations).isZero();
    }
  }

  @Test
  void checkFindsAnyFlippedByteThatMattersAndAnyMissingFile() throws IOException {
    SimulatedDisk whole = threeCommits();
    Bank.on(whole, MEMORY).close();
    whole.delete(Reserve.NAME); // It holds nothing.
    for (String name : whole.list()) {
      SimulatedDisk without = whole.copy();
      without.delete(name);
      assertThatThrownBy(() -> Bank.on(without, MEMORY)).hasMessageContainingAll(name, "missing");
      for (int at = 0; at < whole.get(name).length; at += 3) {
        SimulatedDisk disk = whole.copy();
        disk.get(name)[at] ^= 1;
        Throwable found = catchThrowable(() -> Recovery.check(disk));
        if (found != null) {
          assertThat(found).hasMessageStartingWith(name + " is damaged at offset");
        } else {
          try (Bank bank = Bank.on(disk, MEMORY)) {
            assertThat(bank.get(1)).isEqualTo(60);
          }
        }
      }
    }
  }

  @Test
  void aNewerFormatIsRefusedClearly() throws IOException {
    SimulatedDisk disk = threeCommits();
    ByteBuffer header = ByteBuffer.wrap(disk.get("qcc.checkpoint")).order(ByteOrder.LITTLE_ENDIAN);
    header.putInt(4, 3).putInt(16, Encoder.checksum(header.array(), 0, 16));

    assertThatThrownBy(() -> Bank.on(disk, MEMORY)).hasMessageContainingAll("version 3", "newer");
  }

  @Test
  void aCheckpointWritesOnlyWhatChangedAndTheFilesStayBounded() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    try (Bank bank = Bank.on(disk, MEMORY)) {
      Object[] ids = LongStream.range(0, 100_000).boxed().toArray();
      bank.store.run(
          bank.rows(ids), txn -> Stream.of(ids).forEach(id -> bank.add(txn, (Long) id, (Long) id)));
      bank.store.checkpoint();
      int size = disk.get("qcc.pages").length;
      for (int round = 0; round < 50; round++) {
        long before = disk.bytesWritten;
        bank.add(round * 2_000L, 1);
        bank.store.checkpoint();
        assertThat(disk.bytesWritten - before).isLessThan(size / 20);
      }
      assertThat(disk.get("qcc.pages").length).isLessThan(size * 11 / 10);
      assertThat(disk.list()).hasSize(4);
    }
  }

  @Test
  void anInterruptedThreadCommitsAndKeepsItsFlag() throws IOException {
    Thread.currentThread().interrupt();
    try (Bank bank = new Bank(Store.open(folder))) {
      bank.add(1, 10);
      bank.store.checkpoint();
      bank.add(1, 20);
    }
    try (Bank bank = new Bank(Store.open(folder))) {
      assertThat(bank.get(1)).isEqualTo(30);
    }
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void thereIsOneOpenerAtATime() throws Exception {
    Path link = Files.createSymbolicLink(folder.resolve("link"), folder.resolve("db"));
    try (Store store = Store.open(folder.resolve("db"))) {
      assertThatThrownBy(() -> Store.open(link)).hasMessageContaining("in use");
      assertThat(ChildJvm.run(List.of(), Opener.class, "" + link).err()).contains("in use");
    }
    assertThat(ChildJvm.run(List.of(), Opener.class, "" + link).cleanOutput()).isEmpty();
  }

  @Test
  void aBackupOfARunningStoreIsConsistent() throws Exception {
    try (Bank bank = new Bank(Store.builder().relaxed().open(folder.resolve("db")))) {
      AtomicBoolean stop = new AtomicBoolean();
      Future<?> writer =
          CompletableFuture.runAsync(
              () -> {
                while (!stop.get()) {
                  bank.store.run(
                      bank.rows(1, 2), txn -> List.of(1, 2).forEach(id -> bank.add(txn, id, 1)));
                }
              });
      Eventually.until("it has written", () -> bank.get(1) != null);
      bank.store.backUp(folder.resolve("copy"));
      stop.set(true);
      writer.get();
      assertThatThrownBy(() -> bank.store.backUp(folder.resolve("copy")))
          .hasMessageContaining("already");
    }
    try (Bank copy = new Bank(Store.open(folder.resolve("copy")))) {
      assertThat(copy.get(1)).isPositive().isEqualTo(copy.get(2));
    }
  }

  private SimulatedDisk threeCommits() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    try (Bank bank = Bank.on(disk, MEMORY)) {
      for (int i = 0; i < 3; i++) {
        bank.add(1, 10 * (i + 1));
        recordEnds[i] = disk.get(LOG).length;
      }
      return disk.copy();
    }
  }

  static final class Opener {
    public static void main(String[] args) throws IOException {
      Store.open(Path.of(args[0])).close();
    }
  }
}
