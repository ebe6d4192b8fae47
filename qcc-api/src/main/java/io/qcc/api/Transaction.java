package io.qcc.api;

import java.time.Duration;

/**
 * A transaction, step by step: declare, enqueue, await, do the work, finish.
 *
 * <pre>{@code
 * try (Transaction txn = scheduler.acquire()) {
 *   txn.write(from).write(to).enqueue();
 *   txn.await();
 *   move(from, to, 30);
 *   txn.finish();
 * }
 * }</pre>
 *
 * <p>A transaction belongs to one thread at a time: the last to have enqueued or awaited it. After
 * it ends it is empty, and can be used again. A call out of order throws {@link
 * IllegalStateException} that names the missing step.
 *
 * <p>Only QCC implements this, and later releases may add methods.
 */
public interface Transaction extends AutoCloseable {
  /**
   * Declares a key, as {@link Keys#read(long)} does.
   *
   * @param key the key
   * @return this transaction
   */
  Transaction read(long key);

  /**
   * Declares a key, as {@link Keys#read(Object)} does.
   *
   * @param key the key
   * @return this transaction
   */
  Transaction read(Object key);

  /**
   * Declares a key, as {@link Keys#read(KeySpace, long)} does.
   *
   * @param space the family that the key belongs to
   * @param key the key
   * @return this transaction
   */
  Transaction read(KeySpace space, long key);

  /**
   * Declares a key, as {@link Keys#write(long)} does.
   *
   * @param key the key
   * @return this transaction
   */
  Transaction write(long key);

  /**
   * Declares a key, as {@link Keys#write(Object)} does.
   *
   * @param key the key
   * @return this transaction
   */
  Transaction write(Object key);

  /**
   * Declares a key, as {@link Keys#write(KeySpace, long)} does.
   *
   * @param space the family that the key belongs to
   * @param key the key
   * @return this transaction
   */
  Transaction write(KeySpace space, long key);

  /**
   * Declares a key, as {@link Keys#accumulate(long)} does.
   *
   * @param key the key
   * @return this transaction
   */
  Transaction accumulate(long key);

  /**
   * Declares a key, as {@link Keys#accumulate(Object)} does.
   *
   * @param key the key
   * @return this transaction
   */
  Transaction accumulate(Object key);

  /**
   * Declares a key, as {@link Keys#accumulate(KeySpace, long)} does.
   *
   * @param space the family that the key belongs to
   * @param key the key
   * @return this transaction
   */
  Transaction accumulate(KeySpace space, long key);

  /**
   * Declares a range, as {@link Keys#readRange} does.
   *
   * @param space the family that the keys belong to
   * @param from the first key
   * @param to the key after the last
   * @return this transaction
   */
  Transaction readRange(KeySpace space, long from, long to);

  /**
   * Declares a range, as {@link Keys#writeRange} does.
   *
   * @param space the family that the keys belong to
   * @param from the first key
   * @param to the key after the last
   * @return this transaction
   */
  Transaction writeRange(KeySpace space, long from, long to);

  /**
   * Declares a copy of the keys, besides those declared so far.
   *
   * @param keys the keys
   * @return this transaction
   */
  Transaction declare(Keys keys);

  /**
   * Joins the queues of the declared keys. It never waits for a key, but while threads are parked
   * on those very keys it may be held back once, for at most 100 ms.
   *
   * @throws IllegalStateException if the scheduler is closed
   */
  void enqueue();

  /**
   * Waits for the turn, or returns at once if it has come. If it throws, for an interrupt or
   * because it would deadlock, the transaction has ended and left no trace.
   *
   * @throws InterruptedException if the thread is interrupted before or while it waits
   */
  void await() throws InterruptedException;

  /**
   * Does as {@link #await()}, for a limited time.
   *
   * @param timeout the longest wait; if zero or negative, it does not wait
   * @return true if the turn has come; false if the transaction has ended and left no trace
   * @throws InterruptedException if the thread is interrupted before or while it waits
   */
  boolean await(Duration timeout) throws InterruptedException;

  /** Does as {@link #await()}, but keeps an interrupt for later. */
  void awaitUninterruptibly();

  /** {@return whether the turn has come} It never waits, and the transaction keeps its place. */
  boolean tryAwait();

  /**
   * Does as {@link #await(Duration)}, but keeps its place if the time runs out, so that the caller
   * can see to something else and wait on. That is not counted as a time-out.
   *
   * @param timeout the longest wait; if zero or negative, it does not wait
   * @return whether the turn has come
   * @throws InterruptedException if the thread is interrupted before or while it waits; the
   *     transaction has then ended
   */
  boolean tryAwait(Duration timeout) throws InterruptedException;

  /**
   * Notes the versions of the declared keys, before or after {@link #enqueue}, for opportunistic
   * execution: compute on a private copy while waiting, and keep the result if {@link
   * #snapshotValid} holds once the turn has come. Until then, the values read may be a mix of
   * states. A later call replaces the snapshot.
   */
  void snapshot();

  /**
   * Tells whether no key or range that this transaction reads or writes has been written or
   * accumulated since {@link #snapshot}. A key that it only accumulates does not count. A
   * transaction that had its turn counts as having written, however it ended. A write to another
   * key of the same queue may invalidate the snapshot too, as may many or large changes in spaces
   * that have ranges, and so does declaring a new key or range.
   *
   * @return whether the snapshot is still valid. False is final, but true is final only once the
   *     turn has come
   */
  boolean snapshotValid();

  /** Ends a transaction whose turn has come, and releases its successors. */
  void finish();

  /** Ends the transaction in whatever state it is. It may be repeated. */
  @Override
  void close();
}
