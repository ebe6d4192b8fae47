package io.qcc.sim.replay;

import com.google.gson.stream.JsonWriter;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashSet;
import java.util.Set;
import java.util.function.IntConsumer;

/** Records which thread ran each transaction and when, in the JSON format that Perfetto opens. */
public final class Timeline implements Closeable {
  private static final int MAX_KEYS_SHOWN = 8;

  private final Path target;
  private final Path partial;
  private final JsonWriter json;
  private final Set<Thread> named = new HashSet<>();
  private Thread[] threads = {};
  private long[] times = {};

  /**
   * Starts a temporary file beside the target. Only {@link #finish} replaces the target, so a
   * replay that fails leaves it as it was.
   */
  public Timeline(Path target) throws IOException {
    this.target = target;
    this.partial = Path.of(target + "." + ProcessHandle.current().pid() + ".partial");
    if (Files.isDirectory(target)
        || !Files.isWritable(partial.toAbsolutePath().resolveSibling("."))) {
      throw new IOException(target + " cannot be written");
    }
    this.json = new JsonWriter(Files.newBufferedWriter(partial));
    json.beginObject().name("traceEvents").beginArray();
  }

  void begin(TraceBatch batch) {
    threads = new Thread[batch.size()];
    times = new long[2 * batch.size()];
  }

  void time(int txn, IntConsumer body) {
    threads[txn] = Thread.currentThread();
    times[2 * txn] = System.nanoTime();
    body.accept(txn);
    times[2 * txn + 1] = System.nanoTime();
  }

  void write(TraceBatch batch, long firstNumber, long originNanos, KeyDictionary keys)
      throws IOException {
    for (int txn = 0; txn < batch.size(); txn++) {
      if (named.add(threads[txn])) {
        event("thread_name", "M", threads[txn]).name("args").beginObject();
        json.name("name").value(threads[txn].getName()).endObject().endObject();
      }
      event("transaction " + (firstNumber + txn), "X", threads[txn]);
      json.name("ts").value(BigDecimal.valueOf(times[2 * txn] - originNanos, 3));
      json.name("dur").value(BigDecimal.valueOf(times[2 * txn + 1] - times[2 * txn], 3));
      json.name("args").beginObject().name("line").value(batch.line(txn));
      json.name("keys").beginArray();
      int end = Math.min(batch.end(txn), batch.start(txn) + MAX_KEYS_SHOWN);
      for (int access = batch.start(txn); access < end; access++) {
        json.value(keys.nameOf(batch.key(access)));
      }
      json.endArray().endObject().endObject();
    }
  }

  void finish() throws IOException {
    json.endArray().endObject().close();
    if (Files.exists(target) && !Files.isRegularFile(target, LinkOption.NOFOLLOW_LINKS)) {
      // A link, a pipe or a device is written through, and not replaced.
      try (OutputStream out = Files.newOutputStream(target)) {
        Files.copy(partial, out);
      } catch (IOException e) {
        throw new IOException(target + ": " + e.getMessage(), e);
      }
    } else {
      Files.move(partial, target, StandardCopyOption.REPLACE_EXISTING);
    }
  }

  @Override
  public void close() throws IOException {
    try {
      json.close();
    } catch (IOException unfinished) {
      // The JSON is unfinished because the replay failed, and that failure is the one to report.
      return;
    } finally {
      Files.deleteIfExists(partial);
    }
  }

  private JsonWriter event(String name, String phase, Thread thread) throws IOException {
    json.beginObject().name("name").value(name).name("ph").value(phase);
    return json.name("pid").value(1).name("tid").value(thread.getId());
  }
}
