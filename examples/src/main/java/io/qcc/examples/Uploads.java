package io.qcc.examples;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.qcc.store.Result;
import io.qcc.store.ResultRow;
import io.qcc.store.Rows;
import io.qcc.store.Store;
import io.qcc.store.Table;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;

/** Stores uploads under UUIDs with no thread waiting, and reads them back as records. */
final class Uploads {
  private record Upload(UUID id, Instant storedAt, int size) {}

  private Uploads() {}

  public static void main(String[] args) {
    ExecutorService pool = Executors.newFixedThreadPool(2);
    try (Store store = Store.builder().strict().inMemory()) {
      store.execute(
          "create table uploads (id uuid primary key, stored_at timestamptz, content bytes)");
      List<CompletableFuture<UUID>> stored =
          Stream.of("one", "two", "three")
              .map(text -> upload(store, pool, text.getBytes(UTF_8)))
              .toList();
      stored.forEach(CompletableFuture::join);
      System.out.println(largest(store).size() + " of " + totalSize(store) + " bytes");
    } finally {
      pool.shutdown();
    }
  }

  private static CompletableFuture<UUID> upload(Store store, Executor pool, byte[] content) {
    Table uploads = store.table("uploads");
    UUID id = UUID.randomUUID();
    return store.callAsync(
        Rows.writing(uploads, id),
        pool,
        txn -> {
          txn.insert(uploads, id)
              .set(uploads.column("stored_at"), Instant.now())
              .set(uploads.column("content"), content);
          return id;
        });
  }

  private static Upload largest(Store store) {
    String sql = "select id, stored_at, length(content) as size from uploads order by size desc";
    List<Upload> uploads = store.execute(sql).toRecords(Upload.class);
    return uploads.get(0);
  }

  private static long totalSize(Store store) {
    long total = 0;
    try (Result result = store.execute("select length(content) as size from uploads")) {
      for (ResultRow row : result.rows()) {
        total += row.getLong("size");
      }
    }
    return total;
  }
}
