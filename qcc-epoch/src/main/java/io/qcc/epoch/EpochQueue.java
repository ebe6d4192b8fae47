package io.qcc.epoch;

import java.util.Collections;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A lock-free queue or stack. Thread-safe; see the {@linkplain io.qcc.epoch package} for what all
 * containers promise.
 *
 * @param <T> the values' type
 */
public final class EpochQueue<T> {
  private final Retirer<T> retirer;
  private final Queue<T> values;

  private EpochQueue(Retirer<T> retirer, Queue<T> values) {
    this.retirer = retirer;
    this.values = values;
  }

  /**
   * {@return an empty queue, whose head is the oldest value}
   *
   * @param <T> the values' type
   * @param domain its readers' domain
   * @param reclaim takes each removed value
   */
  public static <T> EpochQueue<T> fifo(EpochDomain domain, Consumer<? super T> reclaim) {
    return new EpochQueue<>(new Retirer<>(domain, reclaim), new ConcurrentLinkedQueue<>());
  }

  /**
   * {@return an empty stack, whose head is the newest value}
   *
   * @param <T> the values' type
   * @param domain its readers' domain
   * @param reclaim takes each removed value
   */
  public static <T> EpochQueue<T> stack(EpochDomain domain, Consumer<? super T> reclaim) {
    return new EpochQueue<>(
        new Retirer<>(domain, reclaim), Collections.asLifoQueue(new ConcurrentLinkedDeque<>()));
  }

  /**
   * Adds a value.
   *
   * @param value the value
   */
  public void add(T value) {
    values.add(value);
  }

  /**
   * {@return the head, or null}
   *
   * @param protection keeps the value from being reclaimed
   */
  public @Nullable T peek(Protection protection) {
    protection.requireFor(retirer.domain());
    return values.peek();
  }

  /**
   * Removes the head. Others may still be reading it, so it is reclaimed like any other value.
   *
   * @param protection keeps the value from being reclaimed
   * @return the head, or null
   */
  public @Nullable T poll(Protection protection) {
    protection.requireFor(retirer.domain());
    return retirer.retire(values::poll);
  }

  /**
   * Visits the values from the head on. Changes made meanwhile may or may not be seen.
   *
   * @param protection keeps the values from being reclaimed
   * @param visitor takes each value
   */
  public void forEach(Protection protection, Consumer<? super T> visitor) {
    protection.requireFor(retirer.domain());
    values.forEach(visitor);
  }

  /** {@return whether it has no value} */
  public boolean isEmpty() {
    return values.isEmpty();
  }

  /** Removes the values one by one. */
  public void clear() {
    retirer.retireAll(values::poll);
  }
}
