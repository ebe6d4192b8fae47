package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The Hermitage anomalies, recast. Accounts 1 and 2 hold 10 and 20. The second transaction is
 * started in the middle of the first, and must wait there.
 */
@ParameterizedClass(name = "opportunistic: {0}")
@ValueSource(booleans = {false, true})
class AnomaliesTest {
  @RegisterExtension final Actors actors = new Actors();
  @Parameter boolean opportunistic;
  private final Bank bank = new Bank(Store.inMemory());
  private final Rows both = bank.rows(1, 2);
  private final Rows all = Rows.create().whole(bank.accounts);
  private final long[] seen = new long[2];

  @BeforeEach
  void fill() {
    bank.add(1, 10);
    bank.add(2, 20);
  }

  @AfterEach
  void close() {
    bank.close();
  }

  @Test
  void g0WritesDoNotInterleave() {
    overlap(both, set(1, 11), set(2, 21), both, set(1, 12).andThen(set(2, 22)));
    assertThat(List.of(bank.get(1), bank.get(2))).containsExactly(12L, 22L);
  }

  @Test
  void g1aAnAbortedWriteIsNotRead() {
    Consumer<Workspace> abort = txn -> txn.get(bank.accounts, 99);
    assertThatIllegalStateException()
        .isThrownBy(() -> overlap(both, set(1, 101), abort, both, see(1, 0)));
    bank.store.close();
    assertThat(seen[0]).isEqualTo(10);
  }

  @Test
  void g1bAnIntermediateWriteIsNotRead() {
    overlap(both, set(1, 101), set(1, 11), both, see(1, 0));
    assertThat(seen[0]).isEqualTo(11);
  }

  @Test
  void g1cInformationDoesNotFlowInACircle() {
    overlap(reading(2, 1), set(1, 11), see(2, 0), reading(1, 2), set(2, 22).andThen(see(1, 1)));
    assertThat(seen).containsExactly(20, 11);
  }

  @Test
  void otvAnObservedTransactionDoesNotVanish() {
    bank.store.run(both, set(1, 11).andThen(set(2, 19))::accept);
    try (Snapshot snapshot = bank.store.snapshot()) {
      assertThat(bank.get(snapshot, 1)).isEqualTo(11);
      bank.store.run(both, set(1, 12).andThen(set(2, 18))::accept);
      assertThat(bank.get(snapshot, 2)).isEqualTo(19);
    }
  }

  @Test
  void pmpAPredicateSeesNoPhantom() {
    overlap(all, count(0), count(1), bank.rows(3), set(3, 30));
    assertThat(seen).containsExactly(2, 2);
  }

  @Test
  void p4NoUpdateIsLost() {
    overlap(
        both, see(1, 0), txn -> set(1, seen[0] + 1).accept(txn), both, txn -> bank.add(txn, 1, 1));
    assertThat(bank.get(1)).isEqualTo(12);
  }

  @Test
  void gSingleReadsAreNotSkewed() {
    Rows reads = Rows.create().read(bank.accounts, 1).read(bank.accounts, 2);
    overlap(reads, see(1, 0), see(2, 1), both, set(1, 12).andThen(set(2, 18)));
    assertThat(seen).containsExactly(10, 20);
  }

  @Test
  void g2ItemWritesAreNotSkewed() {
    overlap(reading(2, 1), see(2, 0), set(1, 0), reading(1, 2), see(1, 1).andThen(set(2, 0)));
    assertThat(seen).containsExactly(20, 0);
  }

  @Test
  void g2InsertsAreNotSkewed() {
    overlap(all, count(0), set(3, 30), all, count(1).andThen(set(4, 42)));
    assertThat(seen).containsExactly(2, 3);
  }

  private void overlap(
      Rows first,
      Consumer<Workspace> before,
      Consumer<Workspace> after,
      Rows second,
      Consumer<Workspace> rival) {
    BiConsumer<Rows, Body<RuntimeException>> run =
        opportunistic ? bank.store::runOpportunistically : bank.store::run;
    bank.store
        .call(
            first,
            txn -> {
              before.accept(txn);
              Actor<Void> actor =
                  actors.run("second", () -> run.accept(second, rival::accept)).parked();
              after.accept(txn);
              return actor;
            })
        .join();
  }

  private Rows reading(long read, long written) {
    return bank.rows(written).read(bank.accounts, read);
  }

  private Consumer<Workspace> set(long id, long value) {
    return txn -> txn.upsert(bank.accounts, id).setLong(bank.balance, value);
  }

  private Consumer<Workspace> see(long id, int index) {
    return txn -> seen[index] = bank.get(txn, id);
  }

  private Consumer<Workspace> count(int index) {
    return txn -> seen[index] = txn.scan(bank.accounts).size();
  }
}
