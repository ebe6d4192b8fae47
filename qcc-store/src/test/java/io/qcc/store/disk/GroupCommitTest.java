package io.qcc.store.disk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.SimulatedDisk;
import io.qcc.store.sync.Latch;
import io.qcc.testing.Eventually;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;

/** Who writes the log's groups, and what the zeros ahead of them change. */
class GroupCommitTest {
  private static final long STORE = 7;
  private static final String FIRST = WalSegment.name(1);

  /** With this delay, the log's thread writes only what is requested. */
  private static final long NEVER = 3_600_000;

  private final SimulatedDisk disk = new SimulatedDisk();
  private final Health health = new Health();
  private final List<String> writers = new CopyOnWriteArrayList<>();

  @Test
  void aLoneCommitterWritesItsOwnGroupsAndKeepsItsInterrupt() throws IOException {
    try (WriteAheadLog log = open(NEVER)) {
      Thread.currentThread().interrupt();
      for (long record = 0; record < 10; record++) {
        assertThat(commit(log, record)).isTrue();
      }
      assertThat(Thread.interrupted()).isTrue();
      assertThat(writers).hasSize(20).containsOnly(Thread.currentThread().getName());
    }
  }

  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  void aVirtualThreadLeavesTheWritingToTheLogsThread() throws Exception {
    try (WriteAheadLog log = open(NEVER)) {
      FutureTask<Boolean> commit = new FutureTask<>(() -> commit(log, 1));
      Thread.class.getMethod("startVirtualThread", Runnable.class).invoke(null, commit);
      assertThat(commit.get()).isTrue();
      assertThat(writers).containsOnly("qcc-log");
    }
  }

  @Test
  void thoseWhoComeDuringACommittersFlushShareTheNext() throws Exception {
    Semaphore mayGoOn = new Semaphore(0);
    try (WriteAheadLog log = open(NEVER)) {
      disk.observe(
          () -> {
            noteWriter();
            mayGoOn.acquireUninterruptibly();
          });
      List<FutureTask<Boolean>> commits = new ArrayList<>();
      for (long next = 0; next < 5; next++) {
        long record = next;
        commits.add(new FutureTask<>(() -> commit(log, record)));
        Thread thread = new Thread(commits.get((int) record), "committer " + record);
        thread.start();
        Eventually.until("it waits", () -> thread.getState() == Thread.State.WAITING);
      }
      mayGoOn.release(100);
      for (FutureTask<Boolean> commit : commits) {
        assertThat(commit.get()).isTrue();
      }
      assertThat(writers).containsExactly("committer 0", "committer 0", "qcc-log", "qcc-log");
    }
    assertThat(recordsIn(disk)).containsExactly(0L, 1L, 2L, 3L, 4L);
  }

  @Test
  void aGroupIsFlushedOnRequestWithNobodyWaiting() throws IOException {
    try (WriteAheadLog log = open(NEVER)) {
      log.append(new Encoder().number(1));
      log.requestFlush();
      assertThat(log.latest().await()).isTrue();
    }
  }

  @Test
  void aGroupWhoseCommitterNeverComesIsFlushedWhetherTheThreadIsIdleOrNot() throws Exception {
    Random random = new Random(1);
    try (WriteAheadLog log = open(0)) {
      for (long record = 0; record < 30; record += 2) {
        assertThat(commit(log, record)).isTrue();
        Thread.sleep(random.nextInt(3) * 10);
        log.append(new Encoder().number(record + 1));
        assertThat(log.latest().await()).isTrue();
      }
    }
    assertThat(recordsIn(disk)).isEqualTo(upTo(30));
  }

  @Test
  void afterACommittersFailedFlushNothingMoreIsWritten() throws IOException {
    try (WriteAheadLog log = open(NEVER)) {
      Latch[] next = new Latch[1];
      disk.observe(
          () -> {
            noteWriter();
            log.append(new Encoder().number(2));
            next[0] = log.latest();
          });
      disk.failAt(1, false);
      assertThat(commit(log, 1)).isFalse();
      assertThat(log.await(next[0])).isFalse();
      assertThat(health.isGood()).isFalse();
      assertThat(writers).hasSize(2);
    }
  }

  @Test
  void smallFramesSeldomMakeTheFileGrow() throws IOException {
    try (WriteAheadLog log = open(NEVER)) {
      int growths = 0;
      for (long record = 0; record < 4_000; record++) {
        int before = disk.get(FIRST).length;
        commit(log, record);
        growths += record >= 1_000 && disk.get(FIRST).length > before ? 1 : 0;
      }
      assertThat(growths).isBetween(1, 3);
      assertThat(recordsIn(disk)).isEqualTo(upTo(4_000));
    }
  }

  /** The power is cut at each operation, while zeros are written, overwritten and cut off. */
  @Test
  void theZerosNeverCostAnAcknowledgedRecordOrPassForDamage() throws IOException {
    boolean broke = true;
    for (int nth = 0; broke; nth++) {
      SimulatedDisk failing = new SimulatedDisk();
      int acknowledged = 0;
      try (WriteAheadLog log =
          new WriteAheadLog(WalSegment.create(failing, STORE, 1), 0, new Health(), NEVER)) {
        failing.failAt(nth, true);
        while (acknowledged < 30 && commitLarge(log, acknowledged)) {
          acknowledged++;
        }
      }
      broke = failing.hasFailed();
      for (int seed = 0; seed < 4; seed++) {
        assertThat(recordsIn(failing.afterPowerLoss(new Random(nth * 4L + seed))))
            .as("operation %d, seed %d", nth, seed)
            .isIn(upTo(acknowledged), upTo(acknowledged + 1));
      }
    }
  }

  @Test
  void aWipedFrameAmongThePreallocatedOnesIsStillDamage() throws IOException {
    try (WriteAheadLog log = open(NEVER)) {
      LongStream.range(0, 10).forEach(record -> commitLarge(log, record));
    }
    Arrays.fill(disk.get(FIRST), 10_000, 12_000, (byte) 0);

    assertThatThrownBy(() -> recordsIn(disk)).hasMessageContaining("is damaged");
  }

  private WriteAheadLog open(long delayMillis) throws IOException {
    WriteAheadLog log =
        new WriteAheadLog(WalSegment.create(disk, STORE, 1), 0, health, delayMillis);
    disk.observe(this::noteWriter);
    return log;
  }

  private void noteWriter() {
    writers.add(Thread.currentThread().getName());
  }

  private static boolean commit(WriteAheadLog log, long record) {
    log.append(new Encoder().number(record));
    return log.await(log.latest());
  }

  /** Commits a record with 2,000 bytes of padding. The twentieth ends its segment. */
  private static boolean commitLarge(WriteAheadLog log, long record) {
    Encoder padded = new Encoder().number(record);
    LongStream.range(0, 2_000).forEach(i -> padded.number(-1));
    log.append(padded);
    if (!log.await(log.latest())) {
      return false;
    } else if (record == 20) {
      log.rotate();
    }
    return log.await(log.latest());
  }

  private static List<Long> recordsIn(SimulatedDisk disk) throws IOException {
    List<Long> records = new ArrayList<>();
    WalSegment.readAll(
            disk,
            STORE,
            1,
            (format, frame) -> {
              while (frame.hasMore()) {
                records.add(frame.number());
              }
            })
        .close();
    return records.stream().filter(record -> record >= 0).toList();
  }

  private static List<Long> upTo(int count) {
    return LongStream.range(0, count).boxed().toList();
  }
}
