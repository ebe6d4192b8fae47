package io.qcc.store.listener;

import io.qcc.store.command.ClientSession;
import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.core.Recovery;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.failure.InvalidStateException;
import io.qcc.store.failure.QueryCancelledException;
import io.qcc.store.failure.QueryMemoryException;
import io.qcc.store.failure.QueryTimedOutException;
import io.qcc.store.procedure.Rowset;
import io.qcc.store.session.Answer;
import io.qcc.store.sql.parse.TransactionControl;
import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.wire.Frame;
import io.qcc.store.wire.Frame.Kind;
import java.io.IOException;
import java.net.ProtocolException;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs one client's requests in its session, within the quotas. Confined to its handler's thread,
 * but for {@link #cancel}.
 *
 * <p>A transaction that has taken too long is <i>expired</i>. It then holds nothing, but refuses
 * all statements until the client ends it. Otherwise the rest of a script would commit without its
 * first half.
 */
final class Conversation implements AutoCloseable {
  private final Service service;
  private final Quotas quotas;
  private final Replies replies;
  private final BooleanSupplier cancelled;

  /** Replaced when a transaction expires. */
  private volatile ClientSession session;

  private boolean expired;

  /** When the last request came that found no transaction open. */
  private long beganNanos;

  /** The supplier tells whether the request that is running has been cancelled. */
  Conversation(Service service, Quotas quotas, Replies replies, BooleanSupplier cancelled) {
    this.service = service;
    this.quotas = quotas;
    this.replies = replies;
    this.cancelled = cancelled;
    this.session = service.sessions().apply(cancelled);
  }

  /**
   * Runs a request, and sends all of its reply but the last frame. Afterwards nothing is held for
   * the client but its transaction.
   *
   * @throws ProtocolException if the request is nonsense
   */
  void run(Frame request) throws IOException {
    if (!inTransaction()) {
      beganNanos = System.nanoTime();
    }
    switch (request.kind) {
      case EXECUTE ->
          execute(request.text(0), request.get(1, Long.class), request.get(2, Long.class));
      case DESCRIBE -> report(session.describe(request.get(0, String.class)));
      case STATISTICS -> report(List.of(session.statistics()));
      case DUMP -> report(List.of(session.dump()));
      case BACK_UP -> backUp();
      case GREETING, FAILURE, CANCEL, COLUMNS, ROW, TEXTS, FILE, END -> throw request.malformed();
    }
  }

  /** Stops the statement that is running. Any thread may call it. */
  void cancel() {
    session.cancel();
  }

  /** Whether the client has begun a transaction, and has not ended it. */
  boolean inTransaction() {
    return expired || session.inTransaction();
  }

  /** Returns how long the next request may take to come, before the transaction must expire. */
  long nanosToWait() {
    if (!session.inTransaction()) {
      return Long.MAX_VALUE;
    }
    long left = quotas.transactionTime().toNanos() - (System.nanoTime() - beganNanos);
    return Math.min(left, quotas.patience().toNanos());
  }

  /** Rolls the transaction back, if there is one. */
  void expire() throws IOException {
    if (session.inTransaction()) {
      expired = true;
      session.close();
      session = service.sessions().apply(cancelled);
    }
  }

  @Override
  public void close() throws IOException {
    session.close();
  }

  private void execute(String sql, long wantedBytes, long wantedNanos) throws IOException {
    long bytes = Math.min(wantedBytes, quotas.queryBytes());
    long nanos = Math.min(wantedNanos, quotas.statementTime().toNanos());
    try (ClientSession.Reply reply =
        expired ? afterExpiry(sql) : session.execute(sql, new ClientSession.Limits(bytes, nanos))) {
      send(reply);
    } catch (QueryMemoryException e) {
      if (bytes == wantedBytes) {
        throw e;
      }
      throw new QueryMemoryException(
          "The statement needs more than the "
              + (bytes >> 10)
              + " KiB of memory that a running service gives it: narrow it, or run it on a backup");
    } catch (QueryTimedOutException e) {
      if (nanos == wantedNanos) {
        throw e;
      }
      throw Refusal.LIMIT_EXCEEDED.of(
          "The statement needs more than the "
              + quotas.statementTime().toSeconds()
              + " s that a running service gives it: narrow it, or run it on a backup");
    }
  }

  private ClientSession.Reply afterExpiry(String sql) {
    TransactionControl control = TransactionControl.of(sql).orElse(null);
    expired = control != TransactionControl.COMMIT && control != TransactionControl.ROLLBACK;
    if (control == TransactionControl.ROLLBACK) {
      return ClientSession.Reply.NONE;
    }
    throw Obstacle.TRANSACTION_EXPIRED.of(
        "The service has rolled the transaction back. It lets one be idle for "
            + quotas.patience().toSeconds()
            + " s, and open for "
            + quotas.transactionTime().toSeconds()
            + (expired ? " s: run ROLLBACK, and begin again" : " s: begin again"));
  }

  private void send(ClientSession.Reply reply) throws IOException {
    boolean hasChanged = reply.changedRows().isPresent();
    long count = reply.changedRows().orElse(Answer.NO_COUNT);
    try {
      replies.send(Frame.of(Kind.COLUMNS, new Rowset(reply.columns(), List.of(), count)));
      for (List<@Nullable Object> row = reply.next(); row != null; row = reply.next()) {
        // A cancelled statement has changed nothing, so it is too late to cancel one that has.
        if (!hasChanged && cancelled.getAsBoolean()) {
          throw new QueryCancelledException();
        }
        replies.send(Frame.ofRow(row, quotas.replyBytes()));
      }
    } catch (InvalidRequestException | InvalidStateException e) {
      if (!hasChanged) {
        throw e;
      }
      throw Obstacle.RESULT_UNUSABLE.of(
          "The statement has made its change, but not all its rows were sent. " + e.getMessage());
    }
  }

  private void report(List<String> texts) throws IOException {
    List<?> values = texts.stream().map(Frame::pieces).toList();
    replies.send(Frame.within(quotas.replyBytes(), "A report over the socket", Kind.TEXTS, values));
  }

  private void backUp() throws IOException {
    try (PinnedSnapshot snapshot = service.database().snapshot()) {
      Recovery.copy(snapshot, new SentFolder(replies, cancelled));
    }
  }
}
