package io.qcc.store;

import static io.qcc.store.ProcedureCall.sql;
import static io.qcc.store.Replica.NOON;
import static io.qcc.store.Replica.batch;
import static io.qcc.store.Replica.transfer;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.failure.CallFailedException;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class CallCodecTest {
  private static final List<Object> VALUES =
      Arrays.asList(
          null,
          -5L,
          Long.MAX_VALUE,
          "é😀",
          new BigDecimal("1.50"),
          0.25,
          true,
          LocalDate.of(2030, 1, 2),
          LocalDateTime.of(2030, 1, 2, 3, 4, 5, 6000),
          NOON,
          new UUID(1, 2),
          List.of(List.of(), 7L));

  private static final String PINNED_VALUES =
      "021800060906feffffffffffffffff01080cc3a9f09f98800a08312e35300c80808080808080d07f"
          + "0e0210b8d602128ccd9ec7a88bdd061480c096b39488dd0616200000000000000001000000000000"
          + "000202040200060e";
  private static final String PINNED_BATCH =
      "0220000000000000000000000000000000008088c7d59b6e0602107472616e736665721002060602"
          + "0604060601001002060608060a060c04696480f0b252020e7163632e73716c220202020408107365"
          + "6c656374203f18020901";
  private static final String PINNED_RESULTS =
      "044000040104026e0e494e54454745520002730c535452494e4700020602080278006201020a0804"
          + "6e6f080a3338303030083e6a6176612e6c616e672e496c6c6567616c537461746545786365707469"
          + "6f6e0000";

  @Test
  void everyTypeComesBackAsItWasSent() {
    Procedure echo = Replica.procedure(call -> Rows.create(), (txn, call) -> call.arguments());
    try (Replica replica = Replica.inMemory(Procedures.none().with("echo", 1, echo))) {
      CallBatch sent =
          batch(
              ProcedureCall.of("echo", 1, VALUES.toArray()),
              ProcedureCall.of("echo", 1, 3, new byte[] {1, 2}));

      List<Outcome> outcomes =
          Outcome.fromBytes(
              Outcome.toBytes(replica.submit(CallBatch.fromBytes(sent.toBytes())).join()));

      assertThat(outcomes.get(0).value()).isEqualTo(VALUES);
      assertThat(((List<?>) outcomes.get(1).value()).toArray())
          .containsExactly(3L, new byte[] {1, 2});
    }
  }

  @Test
  void theBytesThatLogsAndReceiptsKeepDoNotChange() {
    byte[] batch =
        CallBatch.of(
                List.of(
                    transfer(1, 2, 3),
                    transfer(4, 5, 6).withRequestId("id"),
                    sql("select ?", new byte[] {9})),
                NOON)
            .toBytes();
    Arrays.fill(batch, 2, 18, (byte) 0); // That is its random id.

    assertThat(batch).asHexString().isEqualToIgnoringCase(PINNED_BATCH);
    assertThat(ProcedureCall.of("p", 1, VALUES.toArray()).spec.arguments())
        .asHexString()
        .isEqualToIgnoringCase(PINNED_VALUES);
    assertThat(Outcome.toBytes(results())).asHexString().isEqualToIgnoringCase(PINNED_RESULTS);
  }

  @Test
  void whatCannotBeSentIsRefusedAtOnce() {
    List<Object> circle = new ArrayList<>();
    circle.add(circle);
    for (Object argument :
        List.of(new Object(), circle, "\ud800", Collections.nCopies(5, new byte[250_000]))) {
      assertThatThrownBy(() -> ProcedureCall.of("p", 1, argument))
          .isInstanceOf(IllegalArgumentException.class);
    }
    assertThatThrownBy(
            () ->
                CallBatch.of(Collections.nCopies(CallBatch.MAX_CALLS + 1, transfer(0, 1, 1)), NOON))
        .hasMessageContaining("at most 8192 calls");
  }

  @Test
  void damagedBytesAreRefusedOrFailTheirCallAndNeverTheStore() {
    long seed = 11;
    Random random = new Random(seed);
    byte[] replies =
        Outcome.toBytes(
            List.of(results().get(0), results().get(1), Outcome.of(() -> VALUES, 1 << 10)));
    try (Replica replica = Replica.inMemory(Replica.BANK)) {
      replica.call(Replica.openAccounts());
      for (int round = 0; round < 3000; round++) {
        byte[] calls =
            batch(
                    transfer(0, 1, 1).withRequestId("r" + round),
                    ProcedureCall.of("transfer", 1, VALUES.toArray()),
                    sql("select ?", 1))
                .toBytes();
        for (Runnable use :
            List.<Runnable>of(
                () ->
                    replica
                        .submit(replica.log.admit(CallBatch.fromBytes(damaged(calls, random))))
                        .join(),
                () -> Outcome.fromBytes(damaged(replies, random)).forEach(Outcome::value))) {
          Throwable failure = catchThrowable(use::run);
          if (failure != null) {
            assertThat(failure)
                .as("seed %d, round %d", seed, round)
                .isInstanceOfAny(IllegalArgumentException.class, CallFailedException.class);
          }
        }
      }
    }
  }

  private static List<Outcome> results() {
    try (Store store = Store.inMemory()) {
      return List.of(
          Outcome.of(() -> store.execute("select 1 as n, 'x' as s"), 1 << 10),
          Outcome.of(
              () -> {
                throw new IllegalStateException("no");
              },
              1 << 10));
    }
  }

  private static byte[] damaged(byte[] bytes, Random random) {
    byte[] copy =
        Arrays.copyOf(
            bytes, random.nextInt(8) == 0 ? 1 + random.nextInt(bytes.length + 4) : bytes.length);
    for (int left = 1 + random.nextInt(3); left > 0; left--) {
      copy[random.nextInt(copy.length)] =
          (byte) (random.nextBoolean() ? random.nextInt() : random.nextInt(28));
    }
    return copy;
  }
}
