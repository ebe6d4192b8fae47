package io.qcc.store.session;

import io.qcc.store.draft.Draft;
import io.qcc.store.expr.QueryBudget;

/** One thing that a transaction of statements does. It can be done again on another draft. */
abstract class Step {
  /** The number of changes that came before it, in the draft on which it last ran. */
  int mark;

  /** Runs it, for the first time or again. A further run stops when the given budget does. */
  abstract void runOn(Draft draft, QueryBudget limits);

  /** Gives back what it has kept for further runs. It may be repeated. */
  void release() {}

  /** Does nothing but have a mark. */
  static final class Savepoint extends Step {
    @Override
    void runOn(Draft draft, QueryBudget limits) {}
  }

  /** Undoes the changes since a savepoint. The steps in between stay, since they were answered. */
  static final class RollBack extends Step {
    private final Step savepoint;

    RollBack(Step savepoint) {
      this.savepoint = savepoint;
    }

    @Override
    void runOn(Draft draft, QueryBudget limits) {
      draft.undoTo(savepoint.mark);
    }
  }
}
