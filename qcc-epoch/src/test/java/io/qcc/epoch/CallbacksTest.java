package io.qcc.epoch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import io.qcc.testing.Eventually;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class CallbacksTest {
  @RegisterExtension final Actors actors = new Actors();
  private final List<Object> log = new CopyOnWriteArrayList<>();
  private final BlockingQueue<Stall> stalls = new LinkedBlockingQueue<>();
  private final EpochDomain domain =
      EpochDomain.builder()
          .maxBacklog(10)
          .onFailure(log::add)
          .onStall(Duration.ofMillis(50), stalls::add)
          .build();

  @AfterEach
  void close() {
    domain.close();
  }

  @Test
  void aLoneCallbackRunsOnAThreadThatThenSleepsAndEndsAtClose() {
    Thread reclaimer = CompletableFuture.supplyAsync(Thread::currentThread, domain::defer).join();

    assertThat(reclaimer).isNotSameAs(Thread.currentThread());
    Eventually.until("it sleeps", () -> reclaimer.getState() == Thread.State.WAITING);
    domain.close();
    assertThat(reclaimer.isAlive()).isFalse();
  }

  @Test
  void aCallbackThatThrowsOrLeavesAGuardOpenIsReportedAndOthersRun() {
    domain.defer(() -> log.add(1 / log.size()));
    domain.defer(domain::enter);
    domain.barrier();
    domain.defer(() -> log.add("ran"));
    domain.barrier();

    assertThat(log).hasSize(3).endsWith("ran");
    assertThat(log.toString()).contains("ArithmeticException", "left a guard open");
  }

  @Test
  void closeRunsWhatCallbacksDeferToo() {
    domain.defer(() -> IntStream.range(0, 20).forEach(i -> domain.defer(() -> log.add(i))));
    domain.close();

    assertThat(log).isEqualTo(IntStream.range(0, 20).boxed().toList());
  }

  @Test
  void atTheBoundNothingChangesAndABarrierMakesRoom() {
    EpochCell<Integer> cell = new EpochCell<>(domain, log::add);
    try (Guard guard = domain.enter()) {
      IntStream.rangeClosed(0, 10).forEach(cell::set);

      assertThatThrownBy(() -> cell.set(11)).isInstanceOf(RejectedExecutionException.class);
      assertThat(cell.get(guard)).isEqualTo(10);
      assertThat(domain.stats().backlog()).isEqualTo(10);
      assertThat(log).isEmpty();
    }
    domain.barrier();

    assertThat(log).hasSize(10);
    assertThat(domain.stats()).isEqualTo(new Figures(0, 10, Optional.empty()));
  }

  @Test
  void aStalledReaderIsReportedWithItsThreadAndTime() throws Exception {
    try (Guard guard = domain.enter()) {
      domain.defer(() -> {});
      stalls.take();

      for (Stall stall : List.of(stalls.take(), domain.stats().oldestReader().orElseThrow())) {
        assertThat(stall.thread()).isSameAs(Thread.currentThread());
        assertThat(stall.atLeast()).isGreaterThanOrEqualTo(Duration.ofMillis(100));
      }
    }
  }

  @Test
  void aPileOrABarrierAsksQuiescentReadersToReportIn() throws Exception {
    Semaphore asked = new Semaphore(0);
    try (EpochDomain patient =
            EpochDomain.builder().maxBacklog(10).onStall(Duration.ofDays(1), stalls::add).build();
        QuiescentReader reader = patient.register(asked::release)) {
      patient.defer(() -> {});
      assertThat(asked.tryAcquire(50, TimeUnit.MILLISECONDS)).isFalse();
      IntStream.range(0, 8).forEach(i -> patient.defer(() -> {}));
      asked.acquire();
      Eventually.until(
          "the pile is gone",
          () -> {
            reader.quiescent();
            return patient.stats().backlog() == 0;
          });
      asked.drainPermits();

      Actor<Void> barrier = actors.run("barrier", patient::barrier);
      asked.acquire();
      assertThat(barrier.isDone()).isFalse();
    }
  }
}
