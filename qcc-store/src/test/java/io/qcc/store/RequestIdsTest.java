package io.qcc.store;

import static io.qcc.store.ProcedureCall.sql;
import static io.qcc.store.Replica.NOON;
import static io.qcc.store.Replica.failureOf;
import static io.qcc.store.Replica.rowsOf;
import static io.qcc.store.Replica.transfer;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RequestIdsTest {
  private static final ProcedureCall PAY =
      transfer(0, 1, 10).withRequestId("pay", Duration.ofSeconds(10));
  private static final Procedures PROCEDURES =
      Replica.BANK.with(
          "bytes", 1, Replica.procedure(call -> Rows.create(), RequestIdsTest::randomChunks));

  private final SimulatedDisk disk = new SimulatedDisk();
  private Replica replica;

  @BeforeEach
  void open() throws IOException {
    reopen();
    replica.call(Replica.openAccounts());
  }

  @AfterEach
  void close() {
    replica.close();
  }

  @Test
  void anIdIsRememberedUntilTheLogsTimeReachesItsEnd() {
    assertThat(replica.apply(PAY, transfer(0, 1, 1), PAY))
        .extracting(Outcome::value)
        .containsExactly(90L, 89L, 90L);
    replica.time = NOON.plusMillis(9_999);
    assertThat(replica.call(PAY)).isEqualTo(90L);
    replica.time = NOON.plusMillis(10_000);
    assertThat(replica.call(PAY)).isEqualTo(79L);
  }

  @Test
  void aRetryGetsTheFirstFailureThoughItWouldNowSucceed() {
    ProcedureCall large = transfer(0, 1, 150).withRequestId("large");
    assertThat(replica.refusal(large).sqlState()).isEqualTo("23514");
    replica.call(transfer(2, 0, 100));

    assertThat(replica.refusal(large).table()).hasValue("account");
    assertThat(replica.call(transfer(0, 1, 150))).isEqualTo(50L);
  }

  @Test
  void anotherCallWithTheSameIdIsRefused() {
    ProcedureCall other = transfer(0, 1, 11).withRequestId("pay");

    assertThat(failureOf(replica.apply(PAY, other).get(1))).hasMessageContaining("another call");
    assertThat(replica.refusal(other)).hasMessageContaining("another call");
    assertThat(replica.call(PAY)).isEqualTo(90L);
  }

  @Test
  void aRetryGetsTheFirstAnswerFromALeaderThatLacksTheProcedure() {
    ProcedureCall retry = ProcedureCall.of("transfer", 2, 0, 1, 10).withRequestId("pay");
    ProcedureCall other = ProcedureCall.of("transfer", 2, 0, 1, 11).withRequestId("pay");

    assertThat(admitted(PAY, retry)).extracting(Outcome::value).containsExactly(90L, 90L);
    assertThat(admitted(retry).get(0).value()).isEqualTo(90L);
    assertThat(failureOf(admitted(other).get(0))).hasMessageContaining("another call");
  }

  @Test
  void aCallThatIsNotAdmittedLeavesItsIdFree() {
    ProcedureCall early = ProcedureCall.of("transfer", 2, 0, 1, 10).withRequestId("pay");
    assertThat(failureOf(admitted(early).get(0)).sqlState()).isEqualTo("42883");

    List<Outcome> outcomes = admitted(early, early, PAY);

    assertThat(failureOf(outcomes.get(1)).sqlState()).isEqualTo("42883");
    assertThat(outcomes.get(2).value()).isEqualTo(90L);
  }

  @Test
  void aCallThatOnlyHasTheNameOfARefusalFailsByItself() {
    replica.call(PAY);

    assertThat(admitted(ProcedureCall.of("qcc.refused", 1).withRequestId("pay"), PAY))
        .extracting(Outcome::isFailure)
        .containsExactly(true, false);
  }

  @Test
  void timeNeverFallsSoAnExpiredBatchIsNotAppliedAgain() throws IOException {
    CallBatch batch = CallBatch.of(List.of(transfer(0, 1, 10)), NOON.plusSeconds(5));
    assertThat(replica.submit(batch).join().get(0).value()).isEqualTo(90L);
    replica.time = NOON.plusSeconds(30);
    replica.apply();
    reopen();

    assertThat(failureOf(replica.submit(batch).join().get(0)).sqlState()).isEqualTo("40003");
    assertThat(replica.valueOf("select balance from account where id = 0")).isEqualTo(90L);
    assertThat(rowsOf(replica.call(sql("select second(now())")))).containsExactly(List.of(30L));
  }

  @Test
  void expiredReceiptsAreDeleted() {
    replica.apply(
        IntStream.range(0, 2500)
            .mapToObj(id -> transfer(0, 1, 0).withRequestId("r" + id, Duration.ofSeconds(1)))
            .toArray(ProcedureCall[]::new));
    assertThat((Long) replica.valueOf("select count(*) from qcc_requests")).isGreaterThan(2500);
    replica.time = NOON.plusSeconds(100);
    for (int entry = 0; entry < 3; entry++) {
      replica.apply();
    }

    assertThat(replica.valueOf("select count(*) from qcc_requests"))
        .as("three batches and the time")
        .isEqualTo(4L);
  }

  @Test
  void aLongResultIsKeptWholeAndLeavesNoTraceInTheNextUseOfItsId() throws IOException {
    ProcedureCall large =
        ProcedureCall.of("bytes", 1, 7).withRequestId("id", Duration.ofSeconds(1));
    ProcedureCall small = ProcedureCall.of("bytes", 1, 3).withRequestId("id");
    byte[] first = Outcome.toBytes(replica.apply(large));
    reopen();
    assertThat(Outcome.toBytes(replica.apply(large))).isEqualTo(first).hasSizeGreaterThan(700_000);
    replica.time = NOON.plusSeconds(1);

    assertThat(Outcome.toBytes(replica.apply(small)))
        .isEqualTo(Outcome.toBytes(replica.apply(small)))
        .hasSizeBetween(300_000, 301_000);
  }

  @Test
  void longResultsPastTheLimitOfABatchAreDroppedButShortOnesAreKept() {
    List<ProcedureCall> calls =
        new ArrayList<>(Collections.nCopies(18, ProcedureCall.of("bytes", 1, 10)));
    calls.add(PAY);
    List<Outcome> outcomes = replica.apply(calls.toArray(ProcedureCall[]::new));

    assertThat(outcomes.subList(0, 16)).noneMatch(Outcome::isFailure);
    assertThat(failureOf(outcomes.get(16))).hasMessageContaining("was applied");
    assertThat(outcomes.get(18).value()).isEqualTo(90L);
  }

  private List<Outcome> admitted(ProcedureCall... calls) {
    CallBatch batch = replica.log.admit(CallBatch.of(List.of(calls), NOON.plusSeconds(5)));
    return replica.submit(CallBatch.fromBytes(batch.toBytes())).join();
  }

  private void reopen() throws IOException {
    if (replica != null) {
      replica.close();
    }
    replica = new Replica(new SimulatedStore(64 << 20, 1 << 20, false).open(disk), PROCEDURES, 2);
  }

  private static Object randomChunks(Workspace txn, Invocation call) {
    byte[] chunk = new byte[100_000];
    call.random().nextBytes(chunk);
    return Collections.nCopies((int) call.getLong(0), chunk);
  }
}
