package io.qcc.api;

/**
 * The body of a transaction with no result.
 *
 * @param <X> what the body may throw
 */
@FunctionalInterface
public interface Action<X extends Throwable> {
  /**
   * Does the work.
   *
   * @throws X if the work fails
   */
  void run() throws X;
}
