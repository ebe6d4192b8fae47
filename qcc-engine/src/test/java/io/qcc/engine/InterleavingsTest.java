package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.api.Action;
import io.qcc.api.Keys;
import io.qcc.api.Scheduler;
import io.qcc.api.Transaction;
import io.qcc.testing.Joining;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import org.jetbrains.lincheck.Lincheck;
import org.jetbrains.lincheck.LincheckAssertionError;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnJre;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Lincheck switches threads at every shared access of the real classes. */
@EnabledOnJre(value = JRE.JAVA_17, disabledReason = "on 25, Lincheck passes faulty programs")
@Timeout(value = 30, unit = TimeUnit.MINUTES)
@Tag("slow")
class InterleavingsTest {
  private static final int INTERLEAVINGS = Integer.getInteger("qcc.interleavings", 50);

  /** Each word is a thread. Capitals write, small letters read, and ? cancels unless it is free. */
  @ParameterizedTest(name = "{0} on {1} queues with {2} lanes")
  @CsvSource({
    "A A A,         1, 2",
    "AB BC CA,      4, 0",
    "AB BA ab,      2, 4",
    "AB Ba? bA,     1, 1",
    "A a a A?,      1, 0",
    "a a a A,       1, 4",
    "AB BA? a b,    2, 2",
    "abcdefgH H h,  8, 4",
  })
  void conflictingBodiesNeverOverlapAndAllEnd(String threads, int queues, int lanes) {
    Lincheck.runConcurrentTest(INTERLEAVINGS, () -> play(threads, queues, lanes, true));
  }

  @Test
  void canaryWithNoKeysIsCaught() {
    assertThatThrownBy(() -> Lincheck.runConcurrentTest(1000, () -> play("A A a", 1, 0, false)))
        .isInstanceOf(LincheckAssertionError.class)
        .hasMessageContaining("overlap");
  }

  private static void play(String words, int queues, int lanes, boolean declare) {
    Scheduler scheduler = new QueueScheduler(new Engine(queues, lanes, 0, Wait.FOREVER));
    Occupancy occupancy = new Occupancy();
    AtomicInteger ended = new AtomicInteger();
    List<Runnable> threads = new ArrayList<>();
    for (String word : words.split(" ")) {
      Keys keys = Keys.create();
      for (char key : word.replace("?", "").toCharArray()) {
        keys.add(Character.toUpperCase(key) - 'A', Character.isUpperCase(key));
      }
      Keys declared = declare ? keys : Keys.create();
      Action<RuntimeException> body = () -> occupancy.visit(keys);
      threads.add(
          () -> {
            if (word.endsWith("?")) {
              tryOnce(scheduler, declared, body);
            } else {
              scheduler.run(declared, body);
            }
            ended.incrementAndGet();
          });
    }
    Joining.runAll(threads);
    if (occupancy.overlapped || ended.get() < threads.size()) {
      throw new AssertionError(occupancy.overlapped ? "Bodies overlap" : "A thread failed");
    }
  }

  private static void tryOnce(Scheduler scheduler, Keys keys, Action<RuntimeException> body) {
    try (Transaction txn = scheduler.acquire()) {
      txn.declare(keys).enqueue();
      if (txn.tryAwait()) {
        body.run();
      }
    }
  }

  private static final class Occupancy {
    private static final int WRITER = 100;

    private final AtomicIntegerArray inside = new AtomicIntegerArray(8);
    volatile boolean overlapped;

    void visit(Keys keys) {
      for (int i = 0; i < keys.size(); i++) {
        int before = inside.getAndAdd((int) keys.idAt(i), keys.isWriteAt(i) ? WRITER : 1);
        if (before >= (keys.isWriteAt(i) ? 1 : WRITER)) {
          overlapped = true;
        }
      }
      for (int i = 0; i < keys.size(); i++) {
        inside.getAndAdd((int) keys.idAt(i), keys.isWriteAt(i) ? -WRITER : -1);
      }
    }
  }
}
