package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.api.Dump;
import io.qcc.api.Keys;
import io.qcc.api.Scheduler;
import io.qcc.api.Transaction;
import io.qcc.api.keys.DeclaredKeys;
import io.qcc.api.keys.Legend;
import io.qcc.api.keys.Mode;
import java.util.ConcurrentModificationException;
import java.util.List;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class LegendTest {
  private final Scheduler scheduler = Qcc.create();

  @AfterEach
  void close() {
    scheduler.close();
  }

  @Test
  void onlyADumpAsksTheLegend() {
    int[] asked = {0};
    Keys keys = explained(() -> asked[0]++);
    scheduler.run(keys, () -> {});
    assertThat(asked[0]).isZero();

    assertThat(scheduler.call(keys, scheduler::dump).lines())
        .extracting(Dump.Line::writes)
        .containsExactly(List.of("the seventh"));
    assertThat(asked[0]).isOne();
  }

  @Test
  void aTransactionThatEndsWhileItsLegendIsReadIsLeftOut() {
    try (Transaction txn = scheduler.acquire()) {
      txn.declare(explained(txn::close)).enqueue();

      assertThat(scheduler.dump().lines()).isEmpty();
    }
  }

  @Test
  void aLegendThatThrowsCostsOnlyItsLabels() {
    Keys keys =
        explained(
            () -> {
              throw new ConcurrentModificationException();
            });

    assertThat(scheduler.call(keys, scheduler::dump).toString()).endsWith("; and 1 more keys");
  }

  @Test
  void aCopyKeepsTheLegendOnlyIfThatExplainsAllOfIt() {
    Keys copy = Keys.create().addAll(explained(() -> {}));
    assertThat(scheduler.call(copy, scheduler::dump).toString()).endsWith("writes the seventh");

    copy.addAll(Keys.writing(8));
    assertThat(scheduler.call(copy, scheduler::dump).toString()).endsWith("writes 7, 8");
  }

  private static Keys explained(Runnable whileListing) {
    Keys keys = Keys.writing(7);
    ((DeclaredKeys) keys).explainBy(new Seventh(whileListing));
    return keys;
  }

  private record Seventh(Runnable whileListing) implements Legend {
    @Override
    public int list(int most, BiConsumer<String, Mode> listing) {
      whileListing.run();
      listing.accept(labelOf(7), Mode.WRITE);
      return 1;
    }

    @Override
    public String labelOf(long id) {
      return "the seventh";
    }

    @Override
    public String familyOf(long id) {
      return "numbers";
    }
  }
}
