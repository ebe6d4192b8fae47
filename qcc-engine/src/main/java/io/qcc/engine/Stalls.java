package io.qcc.engine;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The ready tasks that have found a transaction from outside their executor in the way. Each waits
 * for it with no thread, and is then ready again.
 *
 * <p>The first few behind a transaction keep their places in the queues, so that a stream of
 * blocking transactions cannot starve them. The others leave and push again later, since a million
 * readers in one queue would each step over all the rest.
 *
 * <p>A place belongs to whoever removes it from the map. To give one up is always safe: it is a
 * cancellation, and the task's order among tasks is kept elsewhere.
 */
final class Stalls {
  private static final int MAX_PLACES_BEHIND_ONE = 16;

  private final ReadyTasks ready;
  private final Map<Task, Protocol> places = new ConcurrentHashMap<>();
  private final Set<Stall> all = ConcurrentHashMap.newKeySet();
  private volatile boolean stopping;

  Stalls(ReadyTasks ready) {
    this.ready = ready;
  }

  /** Takes over the protocol, and makes the task ready again once the blocker is DONE. */
  void add(Task task, Protocol protocol, Claim blocker) {
    if (blocker.waiterCount() < MAX_PLACES_BEHIND_ONE) {
      places.put(task, protocol);
    } else {
      protocol.release();
    }
    Stall stall = new Stall(task);
    all.add(stall);
    // The flag is read after the add, and stop sets it before it looks: one of us wakes the stall.
    if (!blocker.tryAddWaiter(stall) || stopping) {
      stall.wake();
    }
  }

  /** Returns the place that a task has kept, or null. */
  @Nullable Protocol takePlace(Task task) {
    return places.isEmpty() ? null : places.remove(task);
  }

  /** For a worker that is about to wait: it may be for a task that only it could run. */
  void giveUpPlaces() {
    for (Task task : List.copyOf(places.keySet())) {
      Protocol place = places.remove(task);
      if (place != null) {
        place.release();
      }
    }
  }

  void stop() {
    stopping = true;
    all.forEach(Stall::wake);
  }

  boolean isStopping() {
    return stopping;
  }

  private final class Stall extends Waiter {
    private final Task task;

    Stall(Task task) {
      this.task = task;
    }

    @Override
    boolean isOver() {
      return !all.contains(this);
    }

    @Override
    void wake() {
      if (all.remove(this)) {
        ready.add(task, true);
        ready.wake(1);
      }
    }
  }
}
