package io.qcc.cluster;

import io.qcc.store.Outcome;
import io.qcc.store.Query;
import io.qcc.store.Result;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.store.failure.InvalidRequestException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.jspecify.annotations.Nullable;

/** Runs the queries that clients send to a node. Thread-safe. */
final class QueryService implements AutoCloseable {
  private static final int MAX_RESULT_BYTES = 32 << 20;
  private static final int MAX_WAITING = 1024;
  private static final long MAX_MILLIS = TimeUnit.HOURS.toMillis(1);

  // These are SQLSTATEs.
  private static final String READ_ONLY = "25006";
  private static final String NOT_SUPPORTED = "0A000";

  private final Supplier<@Nullable Replica> serving;
  private final boolean skipsBarrier;
  private final ExecutorService pool =
      Threads.boundedPool(
          "qcc-node-query", Math.max(4, Runtime.getRuntime().availableProcessors()), MAX_WAITING);

  /** The supplier gives null while the node is replacing its store, and once it has stopped. */
  QueryService(Supplier<@Nullable Replica> serving, boolean skipsBarrier) {
    this.serving = serving;
    this.skipsBarrier = skipsBarrier;
  }

  /** Never waits, since Ratis calls it under a lock that the log's own thread needs. */
  CompletableFuture<Message> submit(ByteString request) {
    long arrivedNanos = System.nanoTime();
    try {
      return CompletableFuture.supplyAsync(() -> answer(request, arrivedNanos), pool)
          .exceptionally(storeClosedOrFailed -> Wire.of(Wire.TRY_AGAIN));
    } catch (RejectedExecutionException e) {
      return CompletableFuture.completedFuture(Wire.of(Wire.TRY_AGAIN));
    }
  }

  @Override
  public void close() {
    pool.shutdown();
  }

  @SuppressWarnings("ReferenceEquality") // It matters whether the store has been replaced.
  private Message answer(ByteString request, long arrivedNanos) {
    Replica replica = serving.get();
    if (replica == null) {
      return Wire.of(Wire.TRY_AGAIN);
    }
    // Ratis counts an entry of its own as applied while earlier ones are still queued here. The
    // log's snapshot is a barrier: it comes after all that has been submitted.
    try (Snapshot snapshot =
        skipsBarrier ? replica.store().snapshot() : Threads.resultOf(replica.log().snapshot())) {
      if (Wire.kind(request) == Wire.QUERY_IF_READ && isChange(replica.store(), request)) {
        return Wire.of(Wire.NOT_A_READ);
      }
      Outcome outcome =
          Outcome.of(
              () -> read(replica.store(), snapshot, request, arrivedNanos), MAX_RESULT_BYTES);
      return serving.get() == replica
          ? Wire.of(Wire.OK, Outcome.toBytes(List.of(outcome)))
          : Wire.of(Wire.TRY_AGAIN);
    }
  }

  /** A snapshot sends a change to its store, which is advice that a client cannot follow. */
  private static Result read(
      Store store, Snapshot snapshot, ByteString request, long arrivedNanos) {
    try {
      return snapshot.query(queryOf(request, arrivedNanos));
    } catch (InvalidRequestException e) {
      if (!e.sqlState().equals(READ_ONLY)) {
        throw e;
      }
      throw isChange(store, request)
          ? new InvalidRequestException(
              "A query cannot change anything: use execute", READ_ONLY, null)
          : new InvalidRequestException(
              "A cluster cannot explain a change: explain a SELECT of the same rows",
              NOT_SUPPORTED,
              null);
    }
  }

  private static boolean isChange(Store store, ByteString request) {
    try {
      return !store.describe((String) partsOf(request).get(0)).isQuery();
    } catch (RuntimeException malformed) {
      return false; // Running it as a query gives the caller the same error.
    }
  }

  private static Query queryOf(ByteString request, long arrivedNanos) {
    List<?> parts = partsOf(request);
    long waited = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - arrivedNanos);
    long millis = Math.max(1, Math.min(Wire.number(request, 0), MAX_MILLIS) - waited);
    return Query.of((String) parts.get(0), parts.subList(1, parts.size()).toArray())
        .timeout(Duration.ofMillis(millis));
  }

  private static List<?> partsOf(ByteString request) {
    return (List<?>)
        Objects.requireNonNull(Outcome.fromBytes(Wire.body(request, 1)).get(0).value());
  }
}
