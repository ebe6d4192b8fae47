package io.qcc.store.page;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.disk.Health;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.sync.Latch;
import io.qcc.store.table.Layout;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.TableVersion;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Breaks each rule about guards, to show that an assertion catches it. */
class GuardAssertionsTest {
  private final Pager pager = new Pager(null, Long.MAX_VALUE, new Health());
  private final ColumnPages column = new ColumnPages(pager, false, new Page[0], page -> {});
  private final ColumnPages strings = new ColumnPages(pager, true, new Page[0], page -> {});

  @AfterEach
  void close() {
    pager.close();
  }

  @Test
  void cellsAreReadInsideAGuard() {
    pager.write(() -> column.write(0, 7));
    pager.write(() -> strings.writeObject(0, "seven"));
    assertThat(pager.reading(() -> column.cell(0))).isEqualTo(7);
    assertFires("read only inside", () -> column.cell(0));
    assertFires("read only inside", () -> strings.object(0));
    assertFires("read only inside", () -> column.read(new int[1], 0, 1, new long[1], 1, 0));
  }

  @Test
  void cellsAreWrittenInsideAGuardForWriting() {
    assertFires("written only inside", () -> column.write(0, 7));
    assertFires("written only inside", () -> pager.read(() -> column.write(0, 7)));
    assertFires("written only inside", () -> strings.writeObject(0, "seven"));
    assertFires(
        "written only inside", () -> column.writePage(0, new long[Page.CELLS], new Object[0]));
  }

  @Test
  void whatWaitsForGuardsStartsOutsideThem() {
    assertFires("inside another guard", () -> pager.write(() -> pager.write(() -> {})));
    assertFires("inside another guard", () -> pager.read(() -> pager.write(() -> {})));
    assertFires("Eviction", () -> pager.read(pager::evictIfOverBudget));
    assertFires("paused inside", () -> pager.write(() -> pager.betweenCommits(() -> true)));
    assertFires("wait for guards", () -> pager.read(pager::awaitWriters));
    assertFires("wait for guards", () -> pager.read(pager::awaitReleases));
  }

  @Test
  void aPauseHoldsNoCommitOrEvictionOrOtherPause() {
    assertFires("A commit cannot", () -> paused(() -> pager.write(() -> {})));
    assertFires("Eviction", () -> paused(pager::evictIfOverBudget));
    assertFires("do not nest", () -> paused(() -> paused(() -> {})));
  }

  @Test
  void tablesAreFrozenAndPinnedBetweenCommits() {
    Schema schema = Schema.fact("sale").column("amount", Type.INTEGER);
    LiveTable table =
        LiveTable.fork(TableVersion.empty(1, new Layout(schema), pager), 0, null, pager);
    assertThat(pager.betweenCommits(table::freeze).rowCount).isZero();
    assertFires("frozen only between", table::freeze);
    assertFires("ends only between", () -> pager.pin(null, pin -> pin));
  }

  @Test
  void aLatchIsOpenedOnce() {
    Latch latch = new Latch();
    latch.open(true);
    assertFires("only once", () -> latch.open(false));
  }

  @Test
  void aGuardCountsOnlyForItsOwnThreadAndPager() {
    Pager other = new Pager(null, Long.MAX_VALUE, new Health());
    pager.write(
        () -> {
          assertThat(pager.reading(pager::isWriting)).isTrue();
          assertThat(other.isReading()).isFalse();
          assertThat(
                  CompletableFuture.supplyAsync(pager::isReading, task -> new Thread(task).start())
                      .join())
              .isFalse();
        });
    other.close();
  }

  @Test
  void aStackOverflowLeavesNoGuardCounted() {
    assertThatThrownBy(() -> pager.write(this::readForever)).isInstanceOf(StackOverflowError.class);
    assertThat(pager.isOutsideGuards()).isTrue();
  }

  private void readForever() {
    pager.read(this::readForever);
  }

  private void paused(Runnable work) {
    pager.betweenCommits(
        () -> {
          work.run();
          return true;
        });
  }

  private void assertFires(String message, Runnable mistake) {
    assertThatThrownBy(mistake::run)
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining(message);
    assertThat(pager.isOutsideGuards()).isTrue();
  }
}
