package io.qcc.store.crash;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.Store;
import io.qcc.store.failure.StoreFailedException;
import java.io.IOException;

/** One transaction of the {@link Script}, and the route by which it should become durable. */
record Step(String name, Route route, Action action) {
  enum Route {
    LOG,
    CHECKPOINT
  }

  interface Action {
    void run(Store store) throws IOException;
  }

  static Step sql(Route route, String statement) {
    return new Step(statement, route, store -> store.execute(statement));
  }

  /** Returns this step, preceded by an attempt that must be refused with these words. */
  Step afterRefusal(String words, Action attempt) {
    return new Step(
        name + ", after a refusal",
        route,
        store -> {
          assertThat(refusalOf(attempt, store)).hasMessageContaining(words);
          action.run(store);
        });
  }

  Step afterRefusal(String words, String statement) {
    return afterRefusal(words, store -> store.execute(statement));
  }

  private static Exception refusalOf(Action attempt, Store store) {
    try {
      attempt.run(store);
    } catch (StoreFailedException crash) {
      throw crash;
    } catch (IOException | RuntimeException refusal) {
      return refusal;
    }
    throw new AssertionError("The attempt was not refused");
  }
}
