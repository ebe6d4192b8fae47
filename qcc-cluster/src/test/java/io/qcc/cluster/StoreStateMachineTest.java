package io.qcc.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.CallBatch;
import io.qcc.store.Outcome;
import io.qcc.store.ProcedureCall;
import io.qcc.store.Snapshot;
import io.qcc.testing.Eventually;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.RaftPeerRole;
import org.apache.ratis.proto.RaftProtos.StateMachineLogEntryProto;
import org.apache.ratis.protocol.Message;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** These call the state machine as Ratis does, and so can stop between any two steps. */
class StoreStateMachineTest {
  @TempDir Path root;

  @Test
  void anEntryThatCannotBeReadEndsServiceBeforeRatisGoesOn() throws IOException {
    try (BareNode node = BareNode.idle(root)) {
      assertThat(kindOfAnswer(node)).isEqualTo(Wire.OK);

      assertThat(apply(node, 1, Wire.of((byte) 99))).isCompletedExceptionally();

      assertThat(kindOfAnswer(node)).isEqualTo(Wire.TRY_AGAIN);
      assertThat(apply(node, 2, calls(ProcedureCall.sql(Counter.TABLE))))
          .isCompletedExceptionally();
      assertThat(node.machine.failure.getNow(null)).hasMessageContaining("a later release");
    }
  }

  @Test
  void noQueryIsAnsweredFromBeforeAnEntryThatFailsInTheStore() throws IOException {
    try (BareNode node = BareNode.idle(root)) {
      CompletableFuture<Boolean> hadStopped =
          apply(node, 1, calls(Counter.next(1)))
              .handle((reply, failure) -> failure != null && node.machine.serving() == null);

      assertThat(kindOfAnswer(node)).isEqualTo(Wire.TRY_AGAIN);
      assertThat(hadStopped.join()).isTrue();
    }
  }

  @Test
  void theOldSnapshotOutlivesACrashUntilTheNewOneIsInPlace() throws IOException {
    try (BareNode node = BareNode.idle(root)) {
      install(node, 5);
      node.machine.reinitialize();
      receive(node, 9);
      Eventually.until(
          "the next snapshot is taken in", () -> catchThrowable(node.machine::pause) == null);

      // Ratis would delete what it found there, with its own rename not yet durable.
      assertThat(snapshots(node)).doesNotExist();
      assertThat(node.machine.getLatestSnapshot().getIndex()).isEqualTo(5);
    }
    try (BareNode node = BareNode.idle(root)) {
      assertThat(node.machine.getLatestSnapshot().getIndex()).isEqualTo(5);
      assertThat(incoming(node)).isEmptyDirectory();
    }
  }

  @Test
  void aSnapshotIsRefusedWhileTheOneBeforeAwaitsItsReload() throws IOException {
    try (BareNode node = BareNode.idle(root)) {
      install(node, 5);

      assertThat(catchThrowable(node.machine::pause)).hasMessageContaining("still loading");

      node.machine.reinitialize();
      assertThat(node.machine.getLatestSnapshot().getIndex()).isEqualTo(5);
      assertThat(kindOfAnswer(node)).isEqualTo(Wire.OK);
    }
  }

  @Test
  void anInstalledSnapshotIsMadeDurableAsRatisDropsItsLog() throws IOException {
    try (BareNode node = BareNode.idle(root)) {
      install(node, 5);
      // This goes only after the rename has been forced, which a test cannot see.
      Path replaced = snapshots(node).resolveSibling("replaced");
      assertThat(replaced).exists();

      // A real position would leave the applying thread waiting for entries up to it.
      node.division.getRaftLog().onSnapshotInstalled(-1).join();

      assertThat(replaced).doesNotExist();
    }
  }

  @Test
  void aTransferIsSweptOnlyOnceItCannotGoOn() throws IOException {
    try (BareNode node = BareNode.idle(root)) {
      Path passed = receive(node, 2);
      Path ahead = receive(node, 3);
      apply(node, 2, Wire.of(Wire.TAKE_SNAPSHOT, -1)).join();

      node.machine.sweep();

      assertThat(passed).doesNotExist();
      assertThat(ahead).exists();
    }
  }

  /** Does what Ratis does with the last chunk, up to its rename. */
  private static void install(BareNode node, long position) throws IOException {
    Path transfer = receive(node, position);
    node.machine.pause();
    Folders.delete(snapshots(node));
    Files.move(transfer, snapshots(node));
  }

  private static Path receive(BareNode node, long position) throws IOException {
    Path transfer = Files.createDirectories(incoming(node).resolve("snapshot-" + position));
    try (Snapshot snapshot = node.machine.serving().store().snapshot()) {
      snapshot.backUp(transfer.resolve("1_" + position));
    }
    return transfer;
  }

  private static Path snapshots(BareNode node) {
    return node.division.getRaftStorage().getStorageDir().getStateMachineDir().toPath();
  }

  private static Path incoming(BareNode node) {
    return node.division.getRaftStorage().getStorageDir().getTmpDir().toPath();
  }

  private static Message calls(ProcedureCall call) {
    CallBatch batch = CallBatch.of(List.of(call), Instant.ofEpochSecond(60));
    return Wire.of(Wire.CALLS, batch.toBytes(), 0, 0);
  }

  private static CompletableFuture<Message> apply(BareNode node, long position, Message content) {
    LogEntryProto entry =
        LogEntryProto.newBuilder()
            .setTerm(1)
            .setIndex(position)
            .setStateMachineLogEntry(
                StateMachineLogEntryProto.newBuilder().setLogData(content.getContent()))
            .build();
    return node.machine.applyTransaction(
        node.machine.startTransaction(entry, RaftPeerRole.FOLLOWER));
  }

  private static byte kindOfAnswer(BareNode node) {
    byte[] query = Outcome.toBytes(List.of(Outcome.of(() -> List.of("select 1"), 1_000)));
    return Wire.kind(node.machine.query(Wire.of(Wire.QUERY, query, 60_000)).join().getContent());
  }
}
