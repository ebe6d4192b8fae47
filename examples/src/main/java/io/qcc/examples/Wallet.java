package io.qcc.examples;

import io.qcc.store.Column;
import io.qcc.store.Result;
import io.qcc.store.Rows;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.Workspace;
import io.qcc.store.failure.CheckException;
import io.qcc.store.failure.DuplicateKeyException;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.stream.IntStream;

/**
 * A wallet service: one account for each e-mail address, payments that are safe to send twice, a
 * fee on each, no overdraft, and a statement in pages. Thread-safe.
 */
final class Wallet {
  static final BigDecimal FEE = new BigDecimal("0.10");
  static final String FEES_EMAIL = "fees@wallet.example";

  private static final List<String> SCHEMA =
      List.of(
          """
          create table if not exists accounts (
            id bigint generated always as identity primary key,
            email text not null unique,
            balance decimal(18, 2) not null default 0 constraint no_overdraft check (balance >= 0))
          """,
          "create table if not exists requests (id uuid primary key, content text not null)",
          """
          create table if not exists entries (
            id bigint generated always as identity primary key,
            account bigint not null,
            amount decimal(18, 2) not null,
            request uuid not null,
            posted timestamptz not null default now())
          """,
          "create index if not exists entries_by_account on entries (account, id)");

  enum Outcome {
    DONE,
    ALREADY_DONE,
    NO_FUNDS
  }

  /** One line of a statement. */
  record Entry(long id, BigDecimal amount, UUID request, Instant posted) {}

  /** What a request adds to one account. */
  private record Leg(long account, BigDecimal amount) {}

  private final Store store;
  private final Table accounts;
  private final Table requests;
  private final Table entries;
  private final Column balance;
  private final long feeAccount;

  /** Makes whatever the store lacks, so it also goes on from a start that was cut short. */
  Wallet(Store store) {
    SCHEMA.forEach(store::execute);
    this.store = store;
    this.accounts = store.table("accounts");
    this.requests = store.table("requests");
    this.entries = store.table("entries");
    this.balance = accounts.column("balance");
    this.feeAccount = open(FEES_EMAIL).orElseGet(() -> accountOf(FEES_EMAIL));
  }

  public static void main(String[] args) {
    try (Store store = Store.builder().strict().inMemory()) {
      Wallet wallet = new Wallet(store);
      long ada = wallet.open("ada@example.org").orElseThrow();
      long bob = wallet.open("bob@example.org").orElseThrow();
      wallet.deposit(UUID.randomUUID(), ada, new BigDecimal("50.00"));
      // Ada sends each of 100 payments twice, and has the money for 45 of them.
      long done =
          IntStream.range(0, 200)
              .parallel()
              .mapToObj(sent -> wallet.pay(new UUID(0, sent % 100), ada, bob, BigDecimal.ONE))
              .filter(Outcome.DONE::equals)
              .count();
      System.out.println(done + " payments; " + wallet.balanceOf(ada) + " left");
    }
  }

  /** Returns the id of a new account, or nothing if the address has one already. */
  OptionalLong open(String email) {
    try {
      return OptionalLong.of(
          store.call(
              Rows.create().append(accounts),
              txn ->
                  txn.append(accounts)
                      .set(accounts.column("email"), email)
                      .getLong(accounts.column("id"))));
    } catch (DuplicateKeyException taken) {
      return OptionalLong.empty();
    }
  }

  long accountOf(String email) {
    return (Long) single("select id from accounts where email = ?", email);
  }

  BigDecimal balanceOf(long account) {
    return (BigDecimal) single("select balance from accounts where id = ?", account);
  }

  Outcome deposit(UUID request, long account, BigDecimal amount) {
    return post(request, List.of(new Leg(account, inCents(amount))));
  }

  /** Moves an amount, and takes the fee from the payer. The client chooses the request's id. */
  Outcome pay(UUID request, long from, long to, BigDecimal amount) {
    BigDecimal paid = inCents(amount);
    return post(
        request,
        List.of(
            new Leg(from, paid.add(FEE).negate()), new Leg(to, paid), new Leg(feeAccount, FEE)));
  }

  /**
   * Returns a page of an account's entries, the newest first.
   *
   * @param before the id of the last entry of the page before, or {@code Long.MAX_VALUE}
   */
  List<Entry> statement(long account, long before, int size) {
    String page =
        """
        select id, amount, request, posted from entries
        where account = ? and id < ? order by id desc limit ?
        """;
    try (Result result = store.execute(page, account, before, size)) {
      return result.toRecords(Entry.class);
    }
  }

  /**
   * No balance is read, so requests wait for each other only if they have the same id. The CHECK is
   * what refuses an overdraft, at the commit. A refused request leaves no trace, and may come
   * again.
   */
  private Outcome post(UUID request, List<Leg> legs) {
    Rows rows = Rows.writing(requests, request).append(entries);
    legs.forEach(leg -> rows.accumulate(accounts, leg.account()));
    try {
      return store.call(rows, txn -> postOnce(txn, request, legs));
    } catch (CheckException overdraft) {
      return Outcome.NO_FUNDS;
    }
  }

  private Outcome postOnce(Workspace txn, UUID request, List<Leg> legs) {
    Column content = requests.column("content");
    String asked = legs.stream().map(leg -> leg.account() + ":" + leg.amount()).toList().toString();
    String earlier = txn.find(requests, request).map(row -> row.getString(content)).orElse(null);
    if (asked.equals(earlier)) {
      return Outcome.ALREADY_DONE;
    } else if (earlier != null) {
      throw new IllegalArgumentException("Request " + request + " was for something else");
    }
    txn.insert(requests, request).set(content, asked);
    for (Leg leg : legs) {
      txn.accumulate(accounts, leg.account(), balance, leg.amount());
      txn.execute(
          "insert into entries (account, amount, request) values (?, ?, ?)",
          leg.account(),
          leg.amount(),
          request);
    }
    return Outcome.DONE;
  }

  private Object single(String query, Object parameter) {
    return store.execute(query, parameter).toList().stream()
        .map(row -> row.get(0))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("There is no account " + parameter));
  }

  private static BigDecimal inCents(BigDecimal amount) {
    if (amount.signum() <= 0 || amount.stripTrailingZeros().scale() > 2) {
      throw new IllegalArgumentException("An amount is a positive number of cents, not " + amount);
    }
    return amount.setScale(2);
  }
}
