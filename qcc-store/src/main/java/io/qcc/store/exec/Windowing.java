package io.qcc.store.exec;

import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.tree.Node;

/** Computes window functions. */
final class Windowing {
  private Windowing() {}

  @SuppressWarnings("DoNotCallSuggester")
  static Pipeline open(Node.Window node, Demand demand, Execution execution) {
    throw Refusal.NOT_SUPPORTED.of("Windows are not supported");
  }
}
