package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.api.Keys;
import io.qcc.api.Transaction;
import io.qcc.testing.Actor;
import io.qcc.testing.Eventually;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** What stays linked in the queues. A walk can cost no more than that, so it bounds time too. */
class FootprintTest extends SchedulerFixture {
  @Test
  void timeOutsBehindAStuckWriterLeaveNothing() throws Exception {
    try (Transaction held = hold(Keys.writing(1))) {
      for (int i = 0; i < 1_000_000; i++) {
        isFree(Keys.writing(1));
      }
      assertThat(linkedEntries()).isLessThanOrEqualTo(1);
    }
  }

  @Test
  void waitersThatGiveUpAreUnlinkedFromBelowThoseThatStay() throws Exception {
    try (Transaction held = hold(Keys.writing(1))) {
      Claim holder = liveClaim();
      Actor<Void> leaver = null;
      for (int i = 0; i < 200; i++) {
        Actor<Void> next = waiting("reader", () -> enqueue(Keys.reading(1)).await());
        giveUp(leaver);
        leaver = next;
        assertThat(chain(field(holder, "waiters"), Waiter.class, "next")).isOne();
        assertThat(linkedEntries()).isLessThanOrEqualTo(2);
      }
      giveUp(leaver);
    }
  }

  @Test
  void readersBesideAStuckReaderLeaveNothing() throws Exception {
    try (Transaction held = hold(Keys.reading(1))) {
      Transaction previous = enqueue(Keys.reading(1));
      for (int i = 0; i < 1_000_000; i++) {
        Transaction next = enqueue(Keys.reading(1));
        assertThat(next.tryAwait()).isTrue();
        previous.close();
        previous = next;
      }
      previous.close();
      assertThat(linkedEntries()).isLessThanOrEqualTo(4);
    }
  }

  @Test
  void aCrowdOfReadersLeavesNothingInWhateverOrderItEnds() throws Exception {
    List<Transaction> crowd = new ArrayList<>();
    for (int i = 0; i < 100; i++) {
      crowd.add(enqueue(Keys.reading(1, 2)));
      assertThat(crowd.get(i).tryAwait()).isTrue();
    }
    Collections.shuffle(crowd, new Random(1));
    crowd.forEach(Transaction::finish);

    assertThat(linkedEntries()).isZero();
  }

  @Test
  void overlappingTransactionsWithNoKeysLeaveNothing() throws Exception {
    Transaction previous = enqueue(Keys.create());
    for (int i = 0; i < 10_000; i++) {
      Transaction next = enqueue(Keys.create());
      assertThat(next.tryAwait()).isTrue();
      previous.close();
      previous = next;
    }
    previous.close();

    assertThat(linkedEntries()).isLessThanOrEqualTo(2);
  }

  @Test
  void anEndedTransactionKeepsNoKeyAlive() {
    Object key = new Object();
    Reference<Object> reference = new WeakReference<>(key);
    scheduler.run(Keys.writing(key), () -> {});
    key = null;

    Eventually.collected(reference);
  }

  private static void giveUp(Actor<Void> waiter) {
    if (waiter != null) {
      waiter.thread().interrupt();
      assertThat(waiter.failure()).isInstanceOf(InterruptedException.class);
    }
  }

  private Claim liveClaim() {
    List<Claim> live = new ArrayList<>();
    engine.queues.forEachLive(entry -> live.add(entry.owner));
    return live.get(0);
  }

  /**
   * Counts the entries on the lists by reflection, since the engine's own traversals unlink as they
   * go.
   */
  private int linkedEntries() throws Exception {
    int count = 0;
    for (Object head : (Object[]) field(engine.queues, "heads")) {
      count += chain(head, Entry.class, "prev");
    }
    return count;
  }

  private static int chain(Object first, Class<?> type, String link) throws Exception {
    Field next = type.getDeclaredField(link);
    next.setAccessible(true);
    int length = 0;
    for (Object node = first; node != null; node = next.get(node)) {
      length++;
    }
    return length;
  }

  private static Object field(Object owner, String name) throws Exception {
    Field field = owner.getClass().getDeclaredField(name);
    field.setAccessible(true);
    return field.get(owner);
  }
}
