package io.qcc.epoch;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.testing.Ballast;
import io.qcc.testing.Brink;
import io.qcc.testing.CommonPool;
import io.qcc.testing.Scenario;
import io.qcc.testing.ThrowawayLoader;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import jdk.jfr.FlightRecorder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A domain on threads with no stack, on a full heap, and in a ForkJoinPool. */
class HostileJvmTest {
  /** Where entering is compiled and leaving is not, leaving needs the more stack. */
  @ParameterizedTest
  @ValueSource(strings = {"-Xint", "-XX:CompileCommand=exclude,io.qcc.epoch.ReaderSlot::withdraw"})
  void anOverflowAtAnyCallLeavesAThreadOutsideAndItsGuardsWorking(String mode) throws Exception {
    List<String> flags = List.of("-Xbatch", "-XX:CompileCommand=quiet", mode);
    Scenario.run(flags, HostileJvmTest.class, "overflowAtEachCall");
  }

  static void overflowAtEachCall() throws Exception {
    try (EpochDomain domain = EpochDomain.create()) {
      Runnable scoped = () -> domain.withGuard(guard -> domain.withGuard(inner -> 1));
      Guard[] entered = new Guard[1];
      Runnable entering = () -> entered[0] = domain.enter();
      for (Runnable work : List.of(scoped, entering)) {
        for (int warmUp = 0; warmUp < 20_000; warmUp++) {
          work.run();
          closeAndClear(entered);
        }
        for (boolean isNew : new boolean[] {true, false}) { // a new thread also has its slot to add
          int failed =
              Brink.sweep(
                  frames -> {
                    try (Brink brink = new Brink()) {
                      brink.runAtEase(isNew ? () -> {} : scoped);
                      Throwable thrown = brink.run(frames, work);
                      brink.runAtEase(() -> closeAndClear(entered));
                      assertGuardsWork(domain, brink);
                      return thrown == null;
                    }
                  });
          if (isNew) { // compiled, an old thread's entering may need no frame of its own
            assertThat(failed).isPositive();
          }
        }
      }
    }
  }

  private static void closeAndClear(Guard[] entered) {
    if (entered[0] != null) {
      entered[0].close();
      entered[0] = null;
    }
  }

  private static void assertGuardsWork(EpochDomain domain, Brink brink) {
    assertThat(domain.hasPassed(domain.ticket())).as("the thread is outside").isTrue();
    brink.runAtEase(
        () -> {
          domain.synchronize();
          boolean passed = domain.withGuard(guard -> domain.hasPassed(domain.ticket()));
          assertThat(passed).as("a grace period passes an open guard").isFalse();
        });
  }

  @Test
  void aBarrierAndCloseRunNoTaskOfTheCallersPool() throws Exception {
    Scenario.run(CommonPool.FLAGS, HostileJvmTest.class, "waitInThePool");
  }

  static void waitInThePool() throws Exception {
    CompletableFuture<Void> later =
        CompletableFuture.runAsync(
            () -> {}, CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS, Runnable::run));
    assertThat(CommonPool.runsOtherTasksDuring(later::join)).as("the canary").isTrue();

    EpochDomain domain = EpochDomain.create();
    for (Runnable wait : List.<Runnable>of(domain::barrier, domain::close)) {
      domain.defer(() -> LockSupport.parkNanos(Duration.ofMillis(200).toNanos()));
      assertThat(CommonPool.runsOtherTasksDuring(wait::run)).isFalse();
    }
  }

  @Test
  void aCallbackThatFindsNoMemoryIsRefusedAndTheOthersRun() throws Exception {
    Scenario.run(Ballast.FLAGS, HostileJvmTest.class, "deferOnAFullHeap");
  }

  static void deferOnAFullHeap() {
    AtomicInteger ran = new AtomicInteger();
    Runnable callback = ran::incrementAndGet;
    int accepted = 1;
    try (EpochDomain domain = EpochDomain.create()) {
      domain.defer(callback);
      domain.barrier();
      try (Guard guard = domain.enter()) {
        Ballast.fill();
        for (; accepted < 1_000_000; accepted++) {
          domain.defer(callback);
        }
      } catch (OutOfMemoryError full) {
        Ballast.drop();
      }
    }
    assertThat(accepted).isLessThan(1_000_000);
    assertThat(ran).hasValue(accepted);
  }

  @Test
  void aStallIsReportedEvenIfItsEventCannotBeLoaded() throws Exception {
    ThrowawayLoader.runWithout(Reporter.StallEvent.class.getName(), Stalling.class);
  }

  public static final class Stalling implements Runnable {
    @Override
    public void run() {
      assertThat(FlightRecorder.getFlightRecorder()).isNotNull();
      CompletableFuture<Stall> stall = new CompletableFuture<>();
      try (EpochDomain domain =
              EpochDomain.builder().onStall(Duration.ofMillis(1), stall::complete).build();
          Guard guard = domain.enter()) {
        domain.defer(() -> {});
        assertThat(stall).succeedsWithin(Duration.ofSeconds(20));
      }
    }
  }
}
