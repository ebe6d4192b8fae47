package io.qcc.epoch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import io.qcc.testing.Eventually;
import io.qcc.testing.ThrowawayLoader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ReadersTest {
  @RegisterExtension final Actors actors = new Actors();
  private final EpochDomain domain = EpochDomain.create();

  @AfterEach
  void close() {
    domain.close();
  }

  @Test
  void aGracePeriodWaitsForTheOutermostEarlierGuardOfItsOwnDomain() {
    List<Guard> guards = Stream.generate(domain::enter).limit(100).toList();
    long ticket = domain.ticket();
    try (EpochDomain other = EpochDomain.create()) {
      other.synchronize();
    }

    for (Guard guard : guards) {
      assertThat(domain.hasPassed(ticket)).isFalse();
      guard.close();
    }
    try (Guard later = domain.enter()) {
      assertThat(domain.hasPassed(ticket)).isTrue();
    }
  }

  @Test
  void synchronizeWaitsTimesOutOrIsInterrupted() {
    Actor<Void> patient;
    try (Guard guard = domain.enter()) {
      patient = actors.run("patient", domain::synchronize).parked();
      patient.thread().interrupt();
      assertThat(actors.call("timed", () -> domain.synchronize(Duration.ofMillis(20))).join())
          .isFalse();
      Actor<Boolean> timed = actors.call("timed", () -> domain.synchronize(Duration.ofDays(1)));
      timed.parked().thread().interrupt();
      assertThat(timed.failure()).isInstanceOf(InterruptedException.class);
      assertThat(patient.isDone()).isFalse();
    }
    patient.join();
  }

  @Test
  void threadsThatEndHoldNothingUpAndTheirSlotsAreReused() {
    for (int i = 0; i < 500; i++) {
      actors.call("brief", i % 2 == 0 ? domain::enter : () -> domain.register(() -> {})).join();
      domain.register(() -> {}).close();
    }

    assertThat(domain.hasPassed(domain.ticket())).isTrue();
    assertThat(domain.registry.capacity()).isLessThanOrEqualTo(16);
  }

  @Test
  void aQuiescentReaderHoldsUpAGracePeriodUntilItReportsInOrGoesOffline() {
    try (QuiescentReader reader = domain.register(() -> {})) {
      for (Runnable step : List.<Runnable>of(reader::quiescent, reader::offline)) {
        long ticket = domain.ticket();
        reader.online();
        assertThat(domain.hasPassed(ticket)).isFalse();
        step.run();
        assertThat(domain.hasPassed(ticket)).isTrue();
      }
      domain.synchronize();
      reader.online();
      assertThat(domain.hasPassed(domain.ticket())).isFalse();
    }
  }

  @Test
  void aPinHoldsOneObjectAndNotTheEpoch() {
    List<String> reclaimed = new CopyOnWriteArrayList<>();
    Pin<String> first;
    Pin<String> second;
    try (Guard guard = domain.enter()) {
      domain.retire("pinned", reclaimed::add);
      domain.retire(new String("pinned"), equal -> reclaimed.add("equal"));
      first = guard.pin("pinned");
      second = guard.pin("pinned");
    }
    first.close();
    first.close();
    domain.barrier();
    assertThat(reclaimed).containsExactly("equal");

    actors.run("another thread", second::close).join();
    domain.barrier();
    assertThat(reclaimed).containsExactly("equal", "pinned");
    assertThatIllegalStateException().isThrownBy(second::get);
  }

  @Test
  void aPinThatOutlivesItsDomainStillReclaims() {
    List<String> reclaimed = new ArrayList<>();
    Pin<String> pin;
    try (Guard guard = domain.enter()) {
      pin = guard.pin("value");
    }
    domain.retire("value", reclaimed::add);
    domain.close();
    assertThat(reclaimed).isEmpty();

    pin.close();
    assertThat(reclaimed).containsExactly("value");
  }

  @Test
  void waitingForOneselfThrows() {
    for (Runnable wait : List.<Runnable>of(domain::synchronize, domain::barrier, domain::close)) {
      try (Guard guard = domain.enter()) {
        assertThatIllegalStateException().isThrownBy(wait::run).withMessageContaining("itself");
      }
      try (QuiescentReader reader = domain.register(() -> {})) {
        assertThatIllegalStateException().isThrownBy(wait::run).withMessageContaining("offline");
      }
      assertThatThrownBy(CompletableFuture.runAsync(wait, domain::defer)::join)
          .hasCauseInstanceOf(IllegalStateException.class);
    }
  }

  @Test
  void aGuardClosesOnceAndOnItsOwnThread() {
    Guard stale = domain.enter();
    stale.close();
    try (Guard guard = domain.enter()) {
      assertThatIllegalStateException().isThrownBy(stale::close);
      assertThat(actors.run("thief", guard::close).failure())
          .isInstanceOf(IllegalStateException.class);
      assertThat(domain.hasPassed(domain.ticket())).isFalse();
    }
  }

  @Test
  void aClosedDomainRefusesReadersAndCallbacks() {
    domain.close();

    assertThatIllegalStateException().isThrownBy(domain::enter);
    assertThatIllegalStateException().isThrownBy(() -> domain.register(() -> {}));
    assertThatIllegalStateException().isThrownBy(() -> domain.defer(() -> {}));
  }

  @Test
  void aClosedDomainLetsItsClassLoaderGo() throws Exception {
    ThrowawayLoader.assertUnloadsAfter(Guest.class);
  }

  public static final class Guest implements Runnable {
    @Override
    public void run() {
      try (EpochDomain own = EpochDomain.create();
          Guard guard = own.enter()) {
        own.defer(() -> {});
      }
    }
  }

  @Test
  void aPinMayBeHandedOverUnderAGuard() {
    List<String> reclaimed = new CopyOnWriteArrayList<>();
    Pin<String> pin;
    try (Guard guard = domain.enter()) {
      pin = guard.pin("value");
    }
    domain.retire("value", reclaimed::add);
    domain.barrier();
    try (Guard guard = domain.enter()) {
      String value = pin.get();
      pin.close();
      pin = guard.pin(value);
    }
    domain.barrier();
    assertThat(reclaimed).isEmpty();
    pin.close();
    domain.barrier();
    assertThat(reclaimed).containsExactly("value");
  }

  @Test
  void aThreadThatLosesItsThreadLocalsKeepsItsSlot() throws Exception {
    for (int task = 0; task < 200; task++) {
      CompletableFuture<Thread> ran = new CompletableFuture<>();
      ForkJoinPool.commonPool()
          .execute(
              () -> {
                domain.enter().close();
                ran.complete(Thread.currentThread());
              });
      Eventually.until(
          "the thread is idle",
          () -> ran.isDone() && ran.join().getState() != Thread.State.RUNNABLE);
    }
    assertThat(domain.registry.capacity())
        .isLessThanOrEqualTo(8 + 2 * ForkJoinPool.getCommonPoolParallelism());
  }

  @Test
  void theReclaimerOutlivesAFullHeap() {
    AtomicBoolean full = new AtomicBoolean(true);
    ReaderRegistry registry =
        new ReaderRegistry() {
          @Override
          long oldestEpoch(long limit) {
            if (full.getAndSet(false)) {
              throw new OutOfMemoryError();
            }
            return super.oldestEpoch(limit);
          }
        };
    try (EpochDomain own = new EpochDomain(EpochDomain.builder(), registry)) {
      own.defer(() -> {});
      own.barrier();
      assertThat(own.stats().reclaimed()).isOne();
      assertThat(full).isFalse();
    }
  }

  @Test
  void aCallbackCannotRegisterAReader() {
    CompletableFuture<?> registered =
        CompletableFuture.runAsync(() -> domain.register(() -> {}), domain::defer);
    assertThat(catchThrowable(registered::join)).hasMessageContaining("use a guard");
  }

  @Test
  void aMapReplacesOnlyTheValueThatWasRead() {
    List<String> reclaimed = new CopyOnWriteArrayList<>();
    EpochMap<Integer, String> map = new EpochMap<>(domain, reclaimed::add);
    map.put(1, "a");
    try (Guard guard = domain.enter()) {
      assertThat(map.compareAndSet(guard, 1, new String("a"), "b")).isFalse();
      assertThat(map.compareAndSet(guard, 1, "a", "b")).isTrue();
    }
    domain.barrier();
    assertThat(reclaimed).containsExactly("a");
  }
}
