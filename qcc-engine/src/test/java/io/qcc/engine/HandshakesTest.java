package io.qcc.engine;

import static io.qcc.engine.Race.check;
import static io.qcc.engine.Race.race;

import io.qcc.api.Keys;
import io.qcc.api.keys.DeclaredKeys;
import io.qcc.api.keys.KeyDetails;
import io.qcc.api.keys.Mode;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Races of single steps. They are short enough for Lincheck to find a fault that needs a switch
 * between two given instructions, which it does not in whole transactions.
 */
@ModelChecked
class HandshakesTest {
  @Test
  void ofOvertakingAndStartingExactlyOneSucceeds() {
    check(
        () -> {
          Claim older = claim();
          boolean[] won = new boolean[3];
          return race(
                  () -> won[0] = older.tryStart(),
                  () -> won[1] = older.tryOvertake(older, new Conflict(older, 1, null, null)),
                  () -> won[2] = older.tryOvertake(older, new Conflict(older, 2, null, null)))
              .then(() -> won[0] ? !won[1] && !won[2] : older.takeOvertakers().next != null);
        });
  }

  @Test
  void aPushNeverCutsAQueueShort() {
    check(
        () -> {
          Queues queues = new Queues(1, 0);
          Entry oldest = queues.push(claim(), 0, Mode.WRITE);
          Claim leaving = queues.push(claim(), 0, Mode.WRITE).owner;
          AtomicInteger reached = new AtomicInteger();
          Runnable pushAndWalk =
              () -> {
                Entry at = queues.push(claim(), 0, Mode.WRITE);
                while (at != null && at != oldest) {
                  at = at.livePrev();
                }
                reached.addAndGet(at == oldest ? 1 : 0);
              };
          return race(pushAndWalk, pushAndWalk, leaving::release).then(() -> reached.get() == 2);
        });
  }

  @Test
  void aWaiterIsWokenExactlyIfItRegisteredAndOnlyOnceTheClaimIsDone() {
    check(
        () -> {
          Engine engine = new Engine(1, 0, 0, Wait.FOREVER);
          Protocol protocol = new Protocol(engine);
          Claim claim =
              protocol.push(
                  (DeclaredKeys) Keys.writing(0),
                  KeyDetails.NONE,
                  new ThreadContext(engine, Thread.currentThread()));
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
          return race(register, register, protocol::release).then(() -> unwoken.get() == 0);
        });
  }

  /** With one lane, one is seated and the other listed. With two, both are seated. */
  @ParameterizedTest(name = "{0} lanes")
  @ValueSource(ints = {1, 2})
  void ofTwoInOneQueueAtLeastOneFindsTheOther(int lanes) {
    check(
        () -> {
          Engine engine = new Engine(1, lanes, 0, Wait.FOREVER);
          AtomicInteger found = new AtomicInteger();
          Runnable take = () -> found.addAndGet(new Taker(engine).take(0) == null ? 0 : 1);
          return race(take, take).then(() -> found.get() > 0);
        });
  }

  /** The second owner of the lane writes the same word in the same seat, for another span. */
  @Test
  void aLaneThatChangesHandsLendsNoKeyToItsNewOwner() {
    check(
        () -> {
          Engine engine = new Engine(1, 1, 0, Wait.FOREVER);
          Taker first = new Taker(engine);
          Taker second = new Taker(engine);
          first.take(0);
          Entry[] found = new Entry[1];
          int seat = Seats.firstSeat(0);
          return race(
                  () ->
                      found[0] =
                          engine.queues.seats.conflictingOccupant(
                              seat, 0, Span.maskOf(0, Mode.WRITE.bits()), null),
                  () -> {
                    first.end();
                    second.take(Span.KEYS);
                  })
              .then(() -> found[0] == null ? first.own.isDone() : found[0].owner == first.own);
        });
  }

  @Test
  void aSuccessorBecomesReadyOnceWhenItsPredecessorEndsAsItIsAdded() {
    check(
        () -> {
          Task earlier = Task.of(Keys.create(), this);
          Task later = Task.of(Keys.create(), this);
          ReadyTasks ready = new ReadyTasks();
          int[] made = new int[2];
          return race(
                  () -> made[0] = earlier.end(ready),
                  () -> made[1] = later.expect(earlier.tryAddSuccessor(later) ? 1 : 0) ? 1 : 0)
              .then(() -> made[0] + made[1] == 1);
        });
  }

  private static Claim claim() {
    return new Claim(null, KeyDetails.NONE);
  }

  private static final class Taker {
    final Claim own = claim();
    private final ThreadContext context;
    private final Places places;

    Taker(Engine engine) {
      context = new ThreadContext(engine, Thread.currentThread());
      places = new Places(engine.queues);
    }

    /** Takes a place for the key, and returns an entry of another claim that it finds, or null. */
    Entry take(long key) {
      Walks walks = new Walks();
      places.take(own, context, (DeclaredKeys) Keys.create().write(key), walks);
      return walks.current();
    }

    void end() {
      own.release();
      places.leave(false);
    }
  }
}
