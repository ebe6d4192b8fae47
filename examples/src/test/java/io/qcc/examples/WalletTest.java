package io.qcc.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.examples.Wallet.Entry;
import io.qcc.examples.Wallet.Outcome;
import io.qcc.store.Store;
import io.qcc.store.failure.MissingRowException;
import io.qcc.testing.Actors;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class WalletTest {
  private static final BigDecimal TEN = new BigDecimal("10.00");

  @RegisterExtension final Actors actors = new Actors();
  private final Store store = Store.builder().strict().inMemory();
  private final Wallet wallet = new Wallet(store);

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void anAddressGetsOneAccountHoweverManyAskAtOnce() {
    Queue<Long> opened = new ConcurrentLinkedQueue<>();
    actors.runAll(
        4,
        unused ->
            IntStream.range(0, 50).forEach(n -> wallet.open(n + "@x").ifPresent(opened::add)));

    assertThat(opened)
        .containsExactlyInAnyOrderElementsOf(
            IntStream.range(0, 50).mapToObj(n -> wallet.accountOf(n + "@x")).toList());
  }

  @Test
  void aPaymentNeedsTheAmountAndTheFee() {
    long ada = funded("ada@x");
    long bob = funded("bob@x");
    UUID request = new UUID(1, 1);

    assertThat(wallet.pay(request, ada, bob, new BigDecimal("9.91"))).isEqualTo(Outcome.NO_FUNDS);
    assertThat(wallet.statement(ada, Long.MAX_VALUE, 10)).hasSize(1);
    assertThat(wallet.pay(request, ada, bob, new BigDecimal("9.9"))).isEqualTo(Outcome.DONE);
    assertThat(wallet.balanceOf(ada)).isZero();
    assertThat(wallet.balanceOf(bob)).isEqualTo("19.90");
    assertThat(wallet.balanceOf(wallet.accountOf(Wallet.FEES_EMAIL))).isEqualTo(Wallet.FEE);
  }

  @Test
  void aWrongRequestChangesNothing() {
    long ada = funded("ada@x");
    long bob = funded("bob@x");
    UUID used = new UUID(1, 1);
    wallet.pay(used, ada, bob, BigDecimal.ONE);

    assertThatThrownBy(() -> wallet.pay(used, bob, ada, BigDecimal.ONE))
        .hasMessageContaining("something else");
    assertThatThrownBy(() -> wallet.pay(new UUID(1, 2), ada, 999, BigDecimal.ONE))
        .isInstanceOf(MissingRowException.class);
    assertThatThrownBy(() -> wallet.pay(new UUID(1, 3), ada, bob, TEN.negate()))
        .hasMessageContaining("positive");
    assertThat(wallet.balanceOf(ada)).isEqualTo("8.90");
    assertThat(wallet.statement(ada, Long.MAX_VALUE, 10)).hasSize(2);
  }

  @Test
  void racingAndRepeatedPaymentsKeepTheBooks() {
    List<Long> users = IntStream.range(0, 5).mapToObj(n -> funded(n + "@x")).toList();
    Queue<Integer> done = new ConcurrentLinkedQueue<>();
    actors.runAll(
        4,
        unused -> {
          Random same = new Random(1);
          for (int request = 0; request < 200; request++) {
            long from = users.get(same.nextInt(5));
            long to = users.get(same.nextInt(5));
            BigDecimal amount = BigDecimal.valueOf(1 + same.nextInt(700), 2);
            if (wallet.pay(new UUID(1, request), from, to, amount) == Outcome.DONE) {
              done.add(request);
            }
          }
        });

    BigDecimal fees = wallet.balanceOf(wallet.accountOf(Wallet.FEES_EMAIL));
    assertThat(done).doesNotHaveDuplicates().hasSizeGreaterThan(20);
    assertThat(fees).isEqualTo(Wallet.FEE.multiply(BigDecimal.valueOf(done.size())));
    assertThat(users.stream().map(wallet::balanceOf).reduce(fees, BigDecimal::add))
        .isEqualTo("50.00");
    for (long user : users) {
      List<Entry> entries = allPagesOf(user);
      assertThat(entries).isEqualTo(wallet.statement(user, Long.MAX_VALUE, 1000));
      assertThat(entries).isSortedAccordingTo((a, b) -> Long.compare(b.id(), a.id()));
      assertThat(entries.stream().map(Entry::amount).reduce(BigDecimal.ZERO, BigDecimal::add))
          .isNotNegative()
          .isEqualTo(wallet.balanceOf(user));
    }
  }

  @Test
  void itRemembersItsAccountsAndRequestsAfterReopening(@TempDir Path folder) throws IOException {
    for (Outcome expected : List.of(Outcome.DONE, Outcome.ALREADY_DONE)) {
      try (Store durable = Store.builder().strict().open(folder)) {
        Wallet kept = new Wallet(durable);
        assertThat(kept.open("ada@x").isPresent()).isEqualTo(expected == Outcome.DONE);
        long ada = kept.accountOf("ada@x");

        assertThat(kept.deposit(new UUID(1, 1), ada, TEN)).isEqualTo(expected);
        assertThat(kept.statement(ada, Long.MAX_VALUE, 10))
            .extracting(Entry::amount)
            .containsExactly(TEN);
      }
    }
  }

  private long funded(String email) {
    long account = wallet.open(email).orElseThrow();
    wallet.deposit(new UUID(0, account), account, TEN);
    return account;
  }

  private List<Entry> allPagesOf(long account) {
    List<Entry> all = new ArrayList<>();
    List<Entry> page = wallet.statement(account, Long.MAX_VALUE, 7);
    while (!page.isEmpty()) {
      all.addAll(page);
      page = wallet.statement(account, page.get(page.size() - 1).id(), 7);
    }
    return all;
  }
}
