package io.qcc.store.session;

import io.qcc.store.sqlstate.Refusal;
import java.util.Iterator;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Turns a full stack into a refusal. Parsing, binding and evaluating recurse as deep as an
 * expression goes, and a caller's thread may have little stack left. A refusal promises that
 * nothing has changed, so no commit may be run in here.
 */
final class StackGuard {
  private StackGuard() {}

  static <T extends @Nullable Object> T get(Supplier<T> work) {
    try {
      return work.get();
    } catch (StackOverflowError e) {
      throw Refusal.TOO_COMPLEX.causedBy(
          e, "The statement is nested too deeply for this thread's stack");
    }
  }

  static void run(Runnable work) {
    get(
        () -> {
          work.run();
          return true;
        });
  }

  /** Guards the work that is done as rows are read. */
  static Iterator<@Nullable Object[]> rows(Iterator<@Nullable Object[]> rows) {
    Supplier<Boolean> hasNext = rows::hasNext;
    Supplier<@Nullable Object[]> next = rows::next;
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return get(hasNext);
      }

      @Override
      public @Nullable Object[] next() {
        return get(next);
      }
    };
  }
}
