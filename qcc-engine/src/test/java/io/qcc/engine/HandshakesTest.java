package io.qcc.engine;

import io.qcc.api.Keys;
import io.qcc.testing.Joining;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.jetbrains.lincheck.Lincheck;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnJre;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Races of single steps. They are short enough for Lincheck to find a fault that needs a switch
 * between two given instructions, which it does not in whole transactions.
 */
@EnabledOnJre(value = JRE.JAVA_17, disabledReason = "on 25, Lincheck passes faulty programs")
@Timeout(value = 30, unit = TimeUnit.MINUTES)
@Tag("slow")
class HandshakesTest {
  private static final int INTERLEAVINGS = 4 * Integer.getInteger("qcc.interleavings", 50);

  @Test
  void ofOvertakingAndStartingExactlyOneSucceeds() {
    check(
        () -> {
          Claim older = claim();
          boolean[] won = new boolean[3];
          race(
              () -> won[0] = older.tryStart(),
              () -> won[1] = older.tryOvertake(older, 1, 0),
              () -> won[2] = older.tryOvertake(older, 2, 0));
          return won[0] ? !won[1] && !won[2] : older.takeOvertakers().next != null;
        });
  }

  @Test
  void aPushNeverCutsAQueueShort() {
    check(
        () -> {
          Queues queues = new Queues(1, 0);
          Entry oldest = queues.push(0, claim(), 0, 0, true);
          Claim leaving = queues.push(0, claim(), 0, 0, true).owner;
          AtomicInteger reached = new AtomicInteger();
          Runnable pushAndWalk =
              () -> {
                Entry at = queues.push(0, claim(), 0, 0, true);
                while (at != null && at != oldest) {
                  at = at.livePrev();
                }
                reached.addAndGet(at == oldest ? 1 : 0);
              };
          race(pushAndWalk, pushAndWalk, leaving::release);
          return reached.get() == 2;
        });
  }

  @Test
  void aWaiterIsWokenExactlyIfItRegisteredAndOnlyOnceTheClaimIsDone() {
    check(
        () -> {
          Claim claim = claim();
          AtomicInteger unwoken = new AtomicInteger();
          Runnable register =
              () -> {
                Waiter waiter =
                    new Waiter() {
                      @Override
                      boolean isOver() {
                        return false;
                      }

                      @Override
                      void wake() {
                        unwoken.addAndGet(claim.isDone() ? -1 : 100);
                      }
                    };
                unwoken.addAndGet(claim.tryAddWaiter(waiter) ? 1 : 0);
              };
          race(register, register, claim::release);
          return unwoken.get() == 0;
        });
  }

  /** One takes the seat. The other joins the list, for want of a lane or after spinning in vain. */
  @ParameterizedTest(name = "{0} spins")
  @ValueSource(ints = {0, 2})
  void ofTwoInOneQueueAtLeastOneFindsTheOther(int spins) {
    check(
        () -> {
          Engine engine = new Engine(1, spins == 0 ? 1 : 2, 0);
          Keys keys = Keys.writing(0);
          AtomicInteger found = new AtomicInteger();
          Runnable take =
              () -> {
                Walks walks = new Walks();
                Claim own = claim();
                new Places(engine.queues)
                    .take(own, new Caller(engine, Thread.currentThread()), keys, walks, spins);
                own.tryStart();
                found.addAndGet(walks.poll() == null ? 0 : 1);
              };
          race(take, take);
          return found.get() > 0;
        });
  }

  private static void check(BooleanSupplier holds) {
    Lincheck.runConcurrentTest(
        INTERLEAVINGS,
        () -> {
          if (!holds.getAsBoolean()) {
            throw new AssertionError("The handshake failed");
          }
        });
  }

  private static void race(Runnable... steps) {
    Joining.runAll(List.of(steps));
  }

  private static Claim claim() {
    return new Claim(null, null);
  }
}
