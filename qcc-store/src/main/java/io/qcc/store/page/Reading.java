package io.qcc.store.page;

import io.qcc.epoch.Protection;
import java.util.function.Function;

/** Work that reads pages. It is also what an epoch's guard runs, so that it needs no wrapper. */
public interface Reading extends Function<Protection, Boolean> {
  void run();

  @Override
  default Boolean apply(Protection guard) {
    run();
    return true;
  }
}
