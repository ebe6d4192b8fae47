package io.qcc.api;

import org.jspecify.annotations.Nullable;

/**
 * The body of a transaction with a result.
 *
 * @param <T> the result
 * @param <X> what the body may throw
 */
@FunctionalInterface
public interface Computation<T extends @Nullable Object, X extends Throwable> {
  /**
   * Does the work.
   *
   * @return the result
   * @throws X if the work fails
   */
  T call() throws X;
}
