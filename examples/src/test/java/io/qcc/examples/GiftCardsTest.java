package io.qcc.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.jdbc.QccDataSource;
import io.qcc.store.Store;
import io.qcc.testing.ChildJvm;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.dao.ConcurrencyFailureException;

class GiftCardsTest {
  private final Store store = Store.inMemory();
  private final GiftCards cards = new GiftCards(new QccDataSource(store));

  @BeforeEach
  void createTables() {
    cards.createTables();
  }

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void runs() throws Exception {
    // Spring logs through SLF4J where it finds that, which warns if it has no provider.
    List<String> quiet = List.of("-Dslf4j.internal.verbosity=ERROR");

    assertThat(ChildJvm.run(quiet, GiftCards.class).cleanOutput())
        .isEqualTo("300 payments; 110 left");
  }

  @ParameterizedTest
  @CsvSource({"800, 400", "101, 50"})
  void aHotCardPaysForAsLongAsItsMoneyLasts(long balance, long payments) throws Exception {
    long card = cards.issue(balance);
    Callable<Boolean> spend = () -> cards.spend(card, 2);
    ExecutorService threads = Executors.newFixedThreadPool(8);
    long paid = 0;
    try {
      for (Future<Boolean> each : threads.invokeAll(Collections.nCopies(400, spend))) {
        paid += each.get() ? 1 : 0;
      }
    } finally {
      threads.shutdown();
    }

    assertThat(paid).isEqualTo(payments);
    assertThat(cards.balance(card)).isEqualTo(balance - 2 * payments);
    assertThat(store.execute("select count(*) from entries").toList())
        .containsExactly(List.of(payments));
  }

  @Test
  void aBonusIsWorkedOutAgainIfTheBalanceHasChanged() {
    long card = cards.issue(100);
    List<Long> shown = new ArrayList<>();

    cards.addBonus(
        card,
        balance -> {
          shown.add(balance);
          store.execute("update cards set balance = 50");
          return balance / 10;
        });

    assertThat(shown).containsExactly(100L, 50L);
    assertThat(cards.balance(card)).isEqualTo(55);
  }

  @Test
  void retriesComeToAnEnd() {
    long card = cards.issue(0);

    assertThatThrownBy(
            () ->
                cards.addBonus(
                    card,
                    balance -> {
                      store.execute("update cards set balance = balance + 1");
                      return 1000;
                    }))
        .isInstanceOf(ConcurrencyFailureException.class);
    assertThat(cards.balance(card)).isEqualTo(GiftCards.MAX_TRIES);
  }
}
