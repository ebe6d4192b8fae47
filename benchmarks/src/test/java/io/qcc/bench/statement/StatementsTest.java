package io.qcc.bench.statement;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Shows that the check of a page beside writers finds each way of going wrong. */
class StatementsTest {
  private static final int OLD = 1000;

  private final Statements data = new Statements(OLD);

  @Test
  void newEntriesMayComeBeforeTheOldOnes() {
    for (int count : List.of(OLD, OLD + 30, 2 * OLD)) {
      assertThat(data.follows(pageAt(count), pageAt(OLD), OLD)).isTrue();
    }
  }

  @Test
  void aWrongPageIsCaught() {
    Entry newest = pageAt(OLD + 30).get(0);
    Entry foreign =
        LongStream.range(2 * OLD, 3 * OLD)
            .mapToObj(data::entry)
            .filter(entry -> entry.account() != Entry.LARGE_ACCOUNT)
            .findFirst()
            .orElseThrow();

    assertCaught(page -> Collections.swap(page, 0, 1));
    assertCaught(page -> page.set(0, foreign));
    assertCaught(page -> page.set(0, new Entry(newest.id(), newest.account(), 0, 0, "")));
    assertCaught(page -> page.set(40, page.get(41)));
    assertCaught(page -> page.remove(Page.SIZE - 1));
  }

  private void assertCaught(Consumer<List<Entry>> fault) {
    List<Entry> page = new ArrayList<>(pageAt(OLD + 30));
    fault.accept(page);

    assertThat(data.follows(page, pageAt(OLD), OLD)).isFalse();
  }

  private List<Entry> pageAt(int entryCount) {
    return LongStream.iterate(entryCount - 1, id -> id - 1)
        .mapToObj(data::entry)
        .filter(entry -> entry.account() == Entry.LARGE_ACCOUNT)
        .limit(Page.SIZE)
        .toList();
  }
}
