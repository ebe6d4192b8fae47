package io.qcc.store.vector;

import io.qcc.store.expr.QueryBudget;
import java.util.function.IntConsumer;

/** The threads that share some work of a query. The budget is checked before each task. */
public interface Workers {
  /** A block takes long enough to be worth handing over, and far less than a time-out may lag. */
  int BLOCK_ROWS = 1 << 14;

  /** Work on the rows from one number up to, but without, another. */
  interface Block {
    void run(int from, int to);
  }

  /** Runs numbered tasks. All that they do happens before it returns. */
  void share(int tasks, IntConsumer task);

  /** Returns workers that run the tasks in order, on the caller's thread. */
  static Workers alone(QueryBudget budget) {
    return (tasks, task) -> {
      for (int number = 0; number < tasks; number++) {
        budget.check();
        task.accept(number);
      }
    };
  }

  /** Returns how many blocks so many rows make. */
  static int blocksOf(int rows) {
    return (rows + BLOCK_ROWS - 1) / BLOCK_ROWS;
  }

  /** Shares the blocks of so many rows. */
  default void forBlocks(int rows, Block block) {
    share(
        blocksOf(rows),
        number -> block.run(number * BLOCK_ROWS, Math.min(rows, (number + 1) * BLOCK_ROWS)));
  }
}
