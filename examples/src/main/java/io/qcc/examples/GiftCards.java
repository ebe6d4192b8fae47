package io.qcc.examples;

import io.qcc.jdbc.QccDataSource;
import io.qcc.store.Store;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import javax.sql.DataSource;
import org.springframework.dao.ConcurrencyFailureException;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** A service on Spring JDBC, with one transaction that needs no retry and one that does. */
final class GiftCards {
  static final int MAX_TRIES = 10;

  private final JdbcClient jdbc;
  private final TransactionTemplate transactions;

  GiftCards(DataSource source) {
    jdbc = JdbcClient.create(source);
    transactions = new TransactionTemplate(new JdbcTransactionManager(source));
  }

  public static void main(String[] args) {
    try (Store store = Store.inMemory()) {
      GiftCards cards = new GiftCards(new QccDataSource(store));
      cards.createTables();
      long card = cards.issue(1000);
      long paid = IntStream.range(0, 300).parallel().filter(i -> cards.spend(card, 3)).count();
      cards.addBonus(card, balance -> balance / 10);
      System.out.println(paid + " payments; " + cards.balance(card) + " left");
    }
  }

  void createTables() {
    jdbc.sql(
            """
            create table if not exists cards (
              id bigint generated always as identity, balance bigint not null check (balance >= 0))
            """)
        .update();
    jdbc.sql("create table if not exists entries (card bigint references cards, amount bigint)")
        .update();
  }

  long issue(long balance) {
    return jdbc.sql("insert into cards (balance) values (?) returning id")
        .param(balance)
        .query(long.class)
        .single();
  }

  long balance(long card) {
    return jdbc.sql("select balance from cards where id = ?")
        .param(card)
        .query(long.class)
        .single();
  }

  /**
   * Returns whether the card had the amount. The transaction is shown only counts of rows, so
   * others may spend from the card meanwhile. It can conflict only if they leave too little.
   */
  boolean spend(long card, long amount) {
    if (amount <= 0) {
      throw new IllegalArgumentException("An amount must be positive, but is " + amount);
    }
    String debit = "update cards set balance = balance - ? where id = ? and balance >= ?";
    try {
      return transactions.execute(
          status -> {
            boolean covered = jdbc.sql(debit).params(amount, card, amount).update() == 1;
            if (covered) {
              jdbc.sql("insert into entries values (?, ?)").params(card, -amount).update();
            }
            return covered;
          });
    } catch (ConcurrencyFailureException ranOutMeanwhile) {
      return false;
    }
  }

  /** This is shown the balance, so any other change to it is a conflict. */
  void addBonus(long card, LongUnaryOperator bonusFor) {
    withRetries(
        transactions,
        () -> {
          long bonus = bonusFor.applyAsLong(balance(card));
          jdbc.sql("update cards set balance = balance + ? where id = ?")
              .params(bonus, card)
              .update();
          jdbc.sql("insert into entries values (?, ?)").params(card, bonus).update();
        });
  }

  private static void withRetries(TransactionTemplate transactions, Runnable work) {
    for (int tries = 1; ; tries++) {
      try {
        transactions.executeWithoutResult(status -> work.run());
        return;
      } catch (ConcurrencyFailureException conflict) {
        if (tries == MAX_TRIES) {
          throw conflict;
        }
      }
    }
  }
}
