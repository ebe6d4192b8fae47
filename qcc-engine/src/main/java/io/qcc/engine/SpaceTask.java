package io.qcc.engine;

import io.qcc.api.keys.DeclaredKeys;
import io.qcc.api.keys.KeyDetails;

/**
 * A task that has ranges, or single keys of a space. Besides its edges, it has one predecessor
 * more: its walk through {@link RangeDependencies}, which waits for one earlier task at a time. The
 * submitter begins that walk, and the worker that ends the awaited task takes it up.
 */
final class SpaceTask extends Task {
  private static final DeclaredKeys NO_KEYS = new DeclaredKeys();

  /** Stands for the task on its executor's lists, and is DONE once it has ended. */
  private final Claim claim;

  SpaceTask(DeclaredKeys declared, KeyDetails details, Object work) {
    super(declared, details, work);
    this.claim = new Claim(null, details);
  }

  /** Joins the lists, and returns whether it has to wait there. Call under the submitters' lock. */
  boolean startWalk(RangeDependencies lists, ReadyTasks ready) {
    return walk(lists.add(claim, details()), ready);
  }

  @Override
  int end(ReadyTasks ready) {
    Waiter newest = claim.release();
    if (newest != null) {
      Waiter.wakeAll(newest);
    }
    return super.end(ready);
  }

  /**
   * Returns whether it has met a task that it must wait for, whose end then takes the walks over.
   */
  private boolean walk(Walks walks, ReadyTasks ready) {
    for (Entry from = walks.current(); from != null; from = walks.current()) {
      Entry rival = from.firstRival(claim, NO_KEYS, details());
      walks.moveTo(rival);
      if (rival != null && rival.owner.tryAddWaiter(new WalkWaiter(walks, ready))) {
        return true;
      }
    }
    return false;
  }

  /** It is woken only once, since a failure of the worker that wakes it stops the executor. */
  private final class WalkWaiter extends Waiter {
    private final Walks walks;
    private final ReadyTasks ready;

    WalkWaiter(Walks walks, ReadyTasks ready) {
      this.walks = walks;
      this.ready = ready;
    }

    @Override
    boolean isOver() {
      return false;
    }

    @Override
    void wake() {
      if (!walk(walks, ready) && countDown()) {
        ready.add(SpaceTask.this, false);
        ready.wake(1);
      }
    }
  }
}
