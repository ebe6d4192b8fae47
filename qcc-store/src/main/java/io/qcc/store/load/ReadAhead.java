package io.qcc.store.load;

import io.qcc.store.csv.CsvFile;
import org.jspecify.annotations.Nullable;

/**
 * Gives a load the converted batches of a file in order, and prepares them on two threads.
 *
 * <p>Batches are numbered in the file's order, and lie in a ring. To prepare one, a thread claims
 * the next number together with the sole right to read, reads, gives up that right, converts, and
 * marks the batch ready. A helper does only that. The loading thread does it whenever the batch
 * that it needs is not ready, so the two share the work however it divides, and the load goes on if
 * the helper never runs. A file of one batch starts no helper.
 *
 * <p>These invariants hold:
 *
 * <ul>
 *   <li>The file and each batch pass from one thread to the other only through this monitor.
 *   <li>Reading and converting throw nothing, so a batch that the helper claims becomes ready.
 *   <li>Memory is bounded by the ring, and nothing is read beyond an oversized batch until that has
 *       been added.
 *   <li>Once {@link #close} returns, the helper touches neither the file nor a batch. That wait is
 *       short, since the file is never a pipe.
 * </ul>
 *
 * <p>An interrupt ends no wait, and is still set afterwards.
 */
final class ReadAhead implements AutoCloseable {
  private static final int RING_SIZE = 4;
  private static final int NONE = -1;

  private final CsvFile file;
  private final LoadRequest request;
  private final SchemaSniffer sniffer;
  private final BatchConverter converter;
  private final RowBatch[] ring = new RowBatch[RING_SIZE];

  /** Only the loading thread uses this: the batch that it is adding. */
  private @Nullable RowBatch current;

  // The monitor guards all the fields below.
  private final boolean[] ready = new boolean[RING_SIZE];
  private long claimed;
  private long added;

  /** No batch is claimed until so many have been added. */
  private long pausedUntil;

  private boolean reading;
  private boolean stopped;
  private boolean helperIsBusy;

  ReadAhead(CsvFile file, LoadRequest request, SchemaSniffer sniffer) {
    this.file = file;
    this.request = request;
    this.sniffer = sniffer;
    this.converter = new BatchConverter(request, sniffer);
    ring[0] = newBatch();
  }

  /** Returns the next batch, which is valid until the next call. None may follow the last. */
  RowBatch next() {
    RowBatch previous = current;
    if (previous != null) {
      previous.clear();
      release();
    }
    for (int slot = claimUnlessReady(); slot != NONE; slot = claimUnlessReady()) {
      prepare(slot, converter);
    }
    RowBatch batch = oldest();
    current = batch;
    if (previous == null && !batch.isLast()) {
      startHelper();
    }
    return batch;
  }

  @Override
  public synchronized void close() {
    stopped = true;
    notifyAll();
    boolean interrupted = false;
    while (helperIsBusy) {
      interrupted |= awaitChange();
    }
    restore(interrupted);
  }

  private void startHelper() {
    for (int slot = 1; slot < RING_SIZE; slot++) {
      ring[slot] = newBatch();
    }
    if (Runtime.getRuntime().availableProcessors() > 1) {
      BatchConverter own = new BatchConverter(request, sniffer);
      Thread helper = new Thread(null, () -> help(own), "qcc-load", 0, false);
      helper.setDaemon(true);
      helper.start();
    }
  }

  private void help(BatchConverter own) {
    for (int slot = claimForHelper(); slot != NONE; slot = claimForHelper()) {
      prepare(slot, own);
    }
  }

  private void prepare(int slot, BatchConverter own) {
    ring[slot].read(file);
    endReading(ring[slot]);
    own.convert(ring[slot]);
    markReady(slot);
  }

  /** Returns a slot to prepare, or NONE once the oldest batch is ready. */
  private synchronized int claimUnlessReady() {
    boolean interrupted = false;
    while (!ready[slotOf(added)] && !mayClaim()) {
      interrupted |= awaitChange();
    }
    restore(interrupted);
    return ready[slotOf(added)] ? NONE : claim();
  }

  /** Returns a slot to prepare, or NONE if there will be no more. */
  private synchronized int claimForHelper() {
    helperIsBusy = false;
    notifyAll();
    while (!stopped && !mayClaim()) {
      awaitChange();
    }
    helperIsBusy = !stopped;
    return stopped ? NONE : claim();
  }

  private boolean mayClaim() {
    return !stopped && !reading && claimed - added < RING_SIZE && added >= pausedUntil;
  }

  private int claim() {
    reading = true;
    return slotOf(claimed++);
  }

  private synchronized void endReading(RowBatch batch) {
    reading = false;
    stopped |= batch.isLast();
    if (batch.text.isOversized()) {
      pausedUntil = claimed;
    }
    notifyAll();
  }

  private synchronized void markReady(int slot) {
    ready[slot] = true;
    notifyAll();
  }

  private synchronized RowBatch oldest() {
    return ring[slotOf(added)];
  }

  private synchronized void release() {
    ready[slotOf(added++)] = false;
    notifyAll();
  }

  /** Returns whether the thread was interrupted. */
  @SuppressWarnings("WaitNotInLoop") // Each caller loops.
  private boolean awaitChange() {
    try {
      wait();
      return false;
    } catch (InterruptedException e) {
      return true;
    }
  }

  private RowBatch newBatch() {
    return new RowBatch(sniffer, file.header().size());
  }

  private static void restore(boolean interrupted) {
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private static int slotOf(long number) {
    return (int) (number % RING_SIZE);
  }
}
