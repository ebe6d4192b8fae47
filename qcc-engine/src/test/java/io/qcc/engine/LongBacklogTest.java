package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.api.Keys;
import io.qcc.api.OrderedExecutor;
import io.qcc.api.OrderedExecutor.Options;
import io.qcc.api.Scheduler;
import io.qcc.testing.ChildJvm;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Sizes at which recursion, a quadratic step or a leak would not get past the watchdog. */
class LongBacklogTest {
  @ParameterizedTest
  @ValueSource(strings = {"writers", "readers", "alternating"})
  void aMillionTasksBehindAHeldKeyComplete(String kind) throws Exception {
    assertThat(ChildJvm.run(List.of("-Xss256k", "-Xmx400m"), Behind.class, kind).cleanOutput())
        .isEqualTo("1000000");
  }

  @Test
  void keysThatAreUsedOnceAreForgotten() throws Exception {
    assertThat(ChildJvm.run(List.of("-Xmx16m"), Churn.class).cleanOutput()).isEqualTo("3000000");
  }

  static final class Behind {
    public static void main(String[] args) {
      LongAdder runs = new LongAdder();
      try (Scheduler scheduler = Qcc.create();
          OrderedExecutor executor = scheduler.ordered(2)) {
        Keys keys = Keys.create();
        scheduler.run(
            Keys.writing(1),
            () -> {
              for (int i = 0; i < 1_000_000; i++) {
                boolean write =
                    args[0].equals("alternating") ? i % 3 == 0 : args[0].equals("writers");
                executor.execute(keys.clear().add(1, write), runs::increment);
              }
            });
      }
      System.out.println(runs);
    }
  }

  static final class Churn {
    public static void main(String[] args) {
      LongAdder runs = new LongAdder();
      try (Scheduler scheduler = Qcc.create();
          OrderedExecutor executor = scheduler.ordered(Options.of(2).maxBacklog(5_000))) {
        for (int i = 0; i < 3_000_000; i++) {
          executor.execute(Keys.writing(i).read(-i).read("shared"), runs::increment);
        }
      }
      System.out.println(runs);
    }
  }
}
