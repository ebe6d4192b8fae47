package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.api.Keys;
import io.qcc.api.keys.DeclaredKeys;
import io.qcc.api.keys.KeyDetails;
import java.util.concurrent.locks.ReentrantLock;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

/** Code inside the engine that breaks a rule about a lock or an owner fails at once. */
class AssertionsTest {
  private final DeclaredKeys keys = (DeclaredKeys) Keys.writing(1);
  private final Engine engine = new Engine(1, 0, 0, Wait.FOREVER);

  @Test
  void tasksAreAddedOnlyUnderTheSubmittersLock() {
    ReentrantLock lock = new ReentrantLock();
    DependencyGraph graph = new DependencyGraph(lock, new ReadyTasks());
    Task task = new Task(keys, KeyDetails.NONE, new TaskFuture<>(() -> 1));

    assertFires(() -> graph.add(task));
    assertFires(() -> new PendingFutures(lock).add(task));
    lock.lock();
    try {
      assertThat(graph.add(task)).isTrue();
    } finally {
      lock.unlock();
    }
  }

  @Test
  void onlyItsOwnThreadWaitsWithAContext() {
    ThreadContext foreign = new ThreadContext(engine, new Thread("another"));
    Claim ahead = new Protocol(engine).push(keys, KeyDetails.NONE, engine.context());

    assertFires(() -> engine.admission.admit(keys, foreign, 0));
    assertFires(() -> new Wait(engine, foreign, 0, false).forEnd(ahead));
  }

  @Test
  void aProtocolIsReleasedBeforeItIsReused() {
    Protocol protocol = new Protocol(engine);
    Claim first = protocol.push(keys, KeyDetails.NONE, engine.context());

    assertFires(() -> protocol.push(keys, KeyDetails.NONE, engine.context()));
    protocol.release();
    assertFires(() -> protocol.advance(first, keys));
  }

  private static void assertFires(ThrowingCallable misuse) {
    assertThatThrownBy(misuse).isExactlyInstanceOf(AssertionError.class);
  }
}
