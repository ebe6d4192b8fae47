package io.qcc.store.exec;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.kernel.Kernels;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.TempTable;
import io.qcc.store.vector.TempTableBuilder;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Gives one reader the values of a pipeline's rows in order, in chunks. The threads work a few
 * morsels ahead of it, in <i>waves</i> that the reader starts and waits for.
 *
 * <p>Joins can make any number of rows from one morsel, so a morsel is paused when enough rows
 * wait, and goes on when the reader gets there. A failure is kept until then too, so whether a
 * LIMIT meets it does not depend on how far the threads have got.
 */
final class ReadAhead {
  private static final int MAX_MORSELS_AHEAD = 256;
  private static final int MAX_BYTES_AHEAD = 2 << 20;

  /** A chunk counts for at least this much, so that those with no columns are bounded too. */
  private static final int MIN_CHUNK_BYTES = 1 << 10;

  private final Pipeline pipeline;
  private final List<Expr> exprs;
  private final QueryBudget budget;
  private final Queue<Reader> idle = new ConcurrentLinkedQueue<>();
  private final AtomicLong bytesAhead = new AtomicLong();

  /**
   * The morsels from the reader's own on. During a wave, each belongs to the thread that took it.
   */
  private final Deque<Morsel> ahead = new ArrayDeque<>();

  private int nextMorsel;
  private int stride = 1;
  private @Nullable TempTable lastChunk;

  private record Reader(Cursor cursor, Kernels values) {}

  private static final class Morsel {
    final int number;
    final Queue<TempTable> chunks = new ArrayDeque<>();
    @Nullable Reader paused;
    @Nullable RuntimeException failure;
    boolean hasEnded;

    Morsel(int number) {
      this.number = number;
    }
  }

  ReadAhead(Pipeline pipeline, List<Expr> exprs, QueryBudget budget) {
    this.pipeline = pipeline;
    this.exprs = exprs;
    this.budget = budget;
  }

  /** Returns up to a batch of rows, which count until the next call, or null after the last. */
  @Nullable TempTable next() {
    if (lastChunk != null) {
      bytesAhead.addAndGet(-weightOf(lastChunk));
      lastChunk.memory.release();
      lastChunk = null;
    }
    while (!ahead.isEmpty() || nextMorsel < pipeline.morsels()) {
      Morsel first = ahead.peek();
      if (first == null || (first.chunks.isEmpty() && !first.hasEnded)) {
        runWave();
      } else if (!first.chunks.isEmpty()) {
        lastChunk = first.chunks.remove();
        return lastChunk;
      } else if (first.failure != null) {
        throw first.failure;
      } else {
        ahead.remove();
      }
    }
    return null;
  }

  private void runWave() {
    int first = ahead.isEmpty() ? nextMorsel : ahead.element().number;
    for (int end = Math.min(first + stride, pipeline.phaseEnd(first)); nextMorsel < end; ) {
      ahead.add(new Morsel(nextMorsel++));
    }
    // Only the first goes on after a pause, or the later ones would use up the room that it needs.
    List<Morsel> wave =
        ahead.stream()
            .filter(each -> !each.hasEnded && (each.paused == null || each.number == first))
            .toList();
    MorselScheduler.share(
        budget, wave.size(), () -> wave, (all, index) -> read(all.get(index), index == 0));
    stride = hasRoom() ? Math.min(MAX_MORSELS_AHEAD, 2 * stride) : stride;
  }

  private void read(Morsel morsel, boolean isAwaited) {
    if (!isAwaited && !hasRoom()) {
      return;
    }
    Reader reader = morsel.paused;
    try {
      if (reader == null) {
        reader = Objects.requireNonNullElseGet(idle.poll(), this::newReader);
        reader.cursor.seek(morsel.number);
      }
      // A morsel of a scan ends after one batch, and pausing before that is seen would cost a wave.
      for (int batches = 0;
          !morsel.hasEnded && (batches < 2 || (batches < 8 && hasRoom()));
          batches++) {
        morsel.hasEnded = !reader.cursor.next();
        if (!morsel.hasEnded) {
          morsel.chunks.add(chunkOf(reader));
        }
      }
    } catch (ArithmeticException | InvalidRequestException ofSomeRow) {
      morsel.failure = ofSomeRow;
      morsel.hasEnded = true;
      return;
    }
    morsel.paused = morsel.hasEnded ? null : reader;
    if (morsel.hasEnded) {
      idle.add(reader);
    }
  }

  private Reader newReader() {
    Cursor cursor = pipeline.cursors().get();
    return new Reader(cursor, new Kernels(cursor.batch, exprs));
  }

  private TempTable chunkOf(Reader reader) {
    int size = reader.cursor.batch.size();
    TempTableBuilder rows =
        new TempTableBuilder(Collector.typesOf(exprs), size + 1, new Reservation(budget));
    rows.append(reader.values.evaluate(), 0, size);
    TempTable chunk = rows.build();
    bytesAhead.addAndGet(weightOf(chunk));
    return chunk;
  }

  private boolean hasRoom() {
    long bytes = bytesAhead.get();
    return bytes < MAX_BYTES_AHEAD && budget.hasRoomFor(4 * bytes);
  }

  private static long weightOf(TempTable chunk) {
    return Math.max(MIN_CHUNK_BYTES, chunk.memory.bytes());
  }
}
