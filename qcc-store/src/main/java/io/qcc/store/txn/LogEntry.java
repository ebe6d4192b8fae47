package io.qcc.store.txn;

import io.qcc.store.sync.Latch;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** An entry of the caller's ordered log, and the future of its outcome. */
final class LogEntry extends CompletableFuture<Boolean> {
  final Declaration declared;
  final RowBody<?> body;

  /** Set by whoever starts or cancels the entry first, so that only one of the two happens. */
  final AtomicBoolean started = new AtomicBoolean();

  // These are written before the entry is handed to the executor.
  boolean hasRoom;
  boolean isNew;

  // These are guarded by the acknowledger. Its lists are linked through the entries themselves, so
  // that moving an entry allocates nothing.
  Acknowledger.@Nullable Entries list;
  @Nullable LogEntry previous;
  @Nullable LogEntry next;
  Latch flush = Latch.SUCCEEDED;
  @Nullable Throwable failure;

  LogEntry(Declaration declared, RowBody<?> body) {
    this.declared = declared;
    this.body = body;
  }

  @Override
  public boolean cancel(boolean mayInterruptIfRunning) {
    return started.getAndSet(true) ? isCancelled() : super.cancel(false);
  }
}
