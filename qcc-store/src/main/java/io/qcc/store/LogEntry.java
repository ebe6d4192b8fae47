package io.qcc.store;

import io.qcc.store.sync.Latch;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** An entry of the {@link OrderedLog}, and the future of its outcome. */
final class LogEntry extends CompletableFuture<Boolean> {
  final RowSet rows;
  final Body<?> body;

  /** Set by whoever starts or cancels it. */
  final AtomicBoolean started = new AtomicBoolean();

  // Written before it is handed to the executor.
  boolean hasRoom;
  boolean isNew;

  // Guarded by the acknowledger, whose lists these link so that they need no memory.
  Acknowledger.@Nullable Entries list;
  @Nullable LogEntry previous;
  @Nullable LogEntry next;
  Latch flush = Latch.SUCCEEDED;
  @Nullable Throwable failure;

  LogEntry(RowSet rows, Body<?> body) {
    this.rows = rows;
    this.body = body;
  }

  @Override
  public boolean cancel(boolean mayInterruptIfRunning) {
    return started.getAndSet(true) ? isCancelled() : super.cancel(false);
  }
}
