package io.qcc.store.crash;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.Row;
import io.qcc.store.Rows;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.Workspace;
import io.qcc.store.failure.CheckException;
import io.qcc.store.failure.DuplicateKeyException;
import io.qcc.store.failure.StoreFailedException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.IntStream;

/**
 * Three tables with unique values, sums, generated keys and prefixes, one of which is migrated
 * while it is in use. As in the {@link Ledger}, each transaction leaves a mark.
 */
final class Club {
  static final Set<String> NAMES = Set.of("members", "stamps", "funds", "by_arrival");

  static final int FUNDS = 2;

  /** No sum of amounts comes near this. */
  private static final long FORTUNE = 1L << 40;

  private final Store store;
  private final Table members;
  private final Table stamps;
  private final Table funds;

  Club(Store store) {
    this.store = store;
    this.members = store.table("members");
    this.stamps = store.table("stamps");
    this.funds = store.table("funds");
  }

  static void create(Store store) {
    store.execute(
        "CREATE TABLE members (id BIGINT GENERATED ALWAYS AS IDENTITY, v0 BIGINT DEFAULT 0,"
            + " token UUID NOT NULL CONSTRAINT one_token UNIQUE, arrived TIMESTAMPTZ, badge BYTES)");
    store.execute("CREATE INDEX by_arrival ON members (arrived)");
    store.execute(
        "CREATE TABLE stamps (card UUID, at TIMESTAMPTZ, guest BIGINT,"
            + " later BIGINT NOT NULL DEFAULT -1, PRIMARY KEY (card, at))");
    store.execute("CREATE TABLE funds (id BIGINT PRIMARY KEY, total BIGINT CHECK (total >= 0))");
    IntStream.range(0, FUNDS).forEach(id -> store.execute("INSERT INTO funds VALUES (?, 0)", id));
  }

  static UUID tokenOf(int number) {
    return new UUID(number * 0x9e3779b97f4a7c15L, ~number);
  }

  static UUID cardOf(int number) {
    return tokenOf(number % 3);
  }

  static Instant timeOf(int number) {
    return Instant.ofEpochSecond(number, 1_000);
  }

  static byte[] badgeOf(int number) {
    return ("é" + number).repeat(number % 40).getBytes(StandardCharsets.UTF_8);
  }

  /**
   * Registers one member twice at once, so that one of the two is refused at its commit. The
   * refusal shows the other's row, so the first answer of either kind is an acknowledgement.
   */
  void register(int number, Runnable onAnswer) {
    Rows rows = Rows.create().append(members).accumulate(funds, number % FUNDS);
    List<CompletableFuture<Boolean>> tries = new ArrayList<>();
    for (int i = 0; i < 2; i++) {
      tries.add(
          store
              .callAsync(rows, task -> new Thread(task).start(), txn -> join(txn, number))
              .handle(
                  (id, failure) -> {
                    if (failure != null && !(failure instanceof DuplicateKeyException)) {
                      throw new CompletionException(failure);
                    }
                    onAnswer.run();
                    return failure == null;
                  }));
    }
    try {
      CompletableFuture.allOf(tries.toArray(CompletableFuture<?>[]::new)).join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof StoreFailedException failed ? failed : e;
    }
    assertThat(tries.stream().map(CompletableFuture::join)).containsExactlyInAnyOrder(true, false);
  }

  /** Lets a guest in and out again, so that only a stamp tells of the key. It first overdraws. */
  void admit(int number) {
    Rows rows =
        Rows.create()
            .append(members)
            .accumulate(funds, number % FUNDS)
            .writePrefix(stamps, cardOf(number));
    try {
      store.run(rows, txn -> stamp(txn, number, -FORTUNE));
      throw new AssertionError("A fund was overdrawn");
    } catch (CheckException refused) {
      store.run(rows, txn -> stamp(txn, number, 1 + number));
    }
  }

  /** Leaves a column whose name counts the migrations, and whose value those that were even. */
  void migrate(int number) {
    store.execute(
        number % 2 == 1
            ? "ALTER TABLE members RENAME v%d TO v%d".formatted(number, number + 1)
            : "ALTER TABLE members DROP v%d, ADD v%d BIGINT NOT NULL DEFAULT %d,"
                    .formatted(number, number + 1, number / 2 + 1)
                + " DROP CONSTRAINT one_token, ADD CONSTRAINT one_token UNIQUE (token)");
  }

  /** Returns the newest transactions that two short queries show. */
  List<Operation> glance(int card) {
    List<Operation> shown = new ArrayList<>();
    store
        .execute("SELECT arrived FROM members ORDER BY arrived DESC LIMIT 1")
        .forEach(row -> shown.add(operation(Worker.REGISTRAR, row.get(0))));
    store
        .execute("SELECT at FROM stamps WHERE card = ? ORDER BY at DESC LIMIT 1", cardOf(card))
        .forEach(row -> shown.add(operation(Worker.USHER, row.get(0))));
    return shown;
  }

  ClubAudit audit() {
    try (Snapshot snapshot = store.snapshot()) {
      return new ClubAudit(snapshot);
    }
  }

  /** Returns the key that would be generated next, and changes nothing. */
  long nextKey() {
    long[] key = new long[1];
    try {
      store.run(
          Rows.create().append(members),
          txn -> {
            key[0] = txn.append(members).getLong(members.column("id"));
            throw new Rollback();
          });
    } catch (Rollback expected) {
      return key[0];
    }
    throw new AssertionError("The body's exception was lost");
  }

  static Operation operation(Worker worker, Object time) {
    return new Operation(worker, (int) ((Instant) time).getEpochSecond());
  }

  private long join(Workspace txn, int number) {
    txn.accumulate(funds, number % FUNDS, funds.column("total"), 1 + number);
    return txn.append(members)
        .set(members.column("token"), tokenOf(number))
        .set(members.column("arrived"), timeOf(number))
        .set(members.column("badge"), badgeOf(number))
        .getLong(members.column("id"));
  }

  private void stamp(Workspace txn, int number, long amount) {
    Row guest = txn.append(members);
    txn.execute(
        "INSERT INTO stamps (card, at, guest) VALUES (?, ?, ?)",
        cardOf(number),
        timeOf(number),
        guest.getLong(members.column("id")));
    guest.delete();
    txn.execute("UPDATE stamps SET later = later + 1 WHERE card = ?", cardOf(number));
    txn.accumulate(funds, number % FUNDS, funds.column("total"), amount);
  }

  private static final class Rollback extends Exception {
    private static final long serialVersionUID = 1;
  }
}
