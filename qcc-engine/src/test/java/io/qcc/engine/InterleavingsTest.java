package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.api.Keys;
import io.qcc.api.Scheduler;
import io.qcc.api.Transaction;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.jetbrains.lincheck.LincheckAssertionError;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Lincheck switches threads at every shared access of the real classes. */
@ModelChecked
class InterleavingsTest {
  /**
   * Each thread has one transaction, in the {@link KeyNotation}. One marked ! is an asynchronous
   * call with an inline executor, and one marked ? cancels unless its turn comes at once.
   */
  @ParameterizedTest(name = "{0} on {1} queues with {2} lanes")
  @CsvSource({
    "Wa | Wa | Wa,                            1, 2",
    "Wa Wb | Wb Wc | Wc Wa,                   4, 0",
    "Wa Wb | Wb Wa | Ra Rb,                   2, 4",
    "Wa Wb | Wb Ra? | Rb Wa,                  1, 1",
    "Wa | Ra | Ra | Wa?,                      1, 0",
    "Ra | Ra | Ra | Wa,                       1, 4",
    "Wa Wb | Wb Wa? | Ra | Rb,                2, 2",
    "Ra Rb Rc Rd Re Rf Rg Wh | Wh | Rh,       8, 4",
    "Aa | Ra | Wa,                            1, 2",
    "Aa Rb | Aa? | Aa | Ra Ab,                2, 0",
    "Wx2-5 | Ax3 | Rx3-4?,                    1, 1",
    "Wx2-5 Ra | Rx3 Wa | Rx4,                 2, 0",
    "Wa | Wa!? | Wa!,                         1, 1",
    "Ra! | Ra!? | Aa Wx3 | Rx2-5!,            1, 0",
  })
  void conflictingBodiesNeverOverlapAndAllEnd(String threads, int queues, int lanes) {
    List<Role> roles = roles(threads, true);
    Race.check(Race.INTERLEAVINGS, () -> new Trial(queues, lanes).play(roles));
  }

  @ParameterizedTest(name = "{0}")
  @ValueSource(strings = {"Wa | Wa | Ra", "Ax3 | Rx2-5!"})
  void canaryWithNoKeysIsCaught(String threads) {
    List<Role> roles = roles(threads, false);
    assertThatThrownBy(() -> Race.check(1000, () -> new Trial(1, 0).play(roles)))
        .isInstanceOf(LincheckAssertionError.class)
        .hasMessageContaining("holds(): false");
  }

  private static List<Role> roles(String threads, boolean declare) {
    String[] words = threads.split(" \\| ");
    List<KeyNotation> uses = new ArrayList<>();
    for (String word : words) {
      uses.add(KeyNotation.of(word.replaceAll("[!?]", "")));
    }
    List<Role> roles = new ArrayList<>();
    for (int i = 0; i < words.length; i++) {
      int rivals = 0;
      for (int other = 0; other < words.length; other++) {
        rivals |= uses.get(i).conflictsWith(uses.get(other)) ? 1 << other : 0;
      }
      Keys keys = declare ? uses.get(i).keys : Keys.create();
      roles.add(new Role(keys, words[i].contains("!"), words[i].contains("?"), 1 << i, rivals));
    }
    return roles;
  }

  /** One thread's part. Each has a bit, and knows the bits of those that it conflicts with. */
  private record Role(Keys keys, boolean async, boolean cancels, int bit, int rivals) {}

  private static final class Trial {
    private final Scheduler scheduler;
    private final AtomicInteger inside = new AtomicInteger();
    private final AtomicInteger ended = new AtomicInteger();
    private volatile boolean overlapped;

    Trial(int queues, int lanes) {
      scheduler = new QueueScheduler(new Engine(queues, lanes, 0, Wait.FOREVER));
    }

    Race play(List<Role> roles) {
      List<Runnable> threads = new ArrayList<>();
      for (Role role : roles) {
        threads.add(role.async ? () -> call(role) : () -> run(role));
      }
      return Race.race(threads.toArray(Runnable[]::new))
          .then(() -> ended.get() == roles.size() && !overlapped);
    }

    private void run(Role role) {
      if (role.cancels) {
        try (Transaction txn = scheduler.acquire()) {
          txn.declare(role.keys).enqueue();
          if (txn.tryAwait()) {
            visit(role);
          }
        }
      } else {
        scheduler.run(role.keys, () -> visit(role));
      }
      ended.incrementAndGet();
    }

    private void call(Role role) {
      CompletableFuture<Integer> future =
          scheduler.callAsync(role.keys, Runnable::run, () -> visit(role));
      if (role.cancels) {
        future.cancel(false);
        ended.incrementAndGet();
      } else {
        future.thenRun(ended::incrementAndGet);
      }
    }

    private int visit(Role role) {
      if ((inside.getAndAdd(role.bit) & role.rivals) != 0) {
        overlapped = true;
      }
      return inside.addAndGet(-role.bit);
    }
  }
}
