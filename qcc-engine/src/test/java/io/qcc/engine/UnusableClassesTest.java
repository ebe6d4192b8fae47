package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.api.Keys;
import io.qcc.api.OrderedExecutor;
import io.qcc.api.Scheduler;
import io.qcc.api.Transaction;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import io.qcc.testing.ChildJvm;
import io.qcc.testing.ThrowawayLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import jdk.jfr.FlightRecorder;
import org.junit.jupiter.api.Test;

/** A class whose initializer has met a full stack or heap can never be used again. */
class UnusableClassesTest {
  private static final String CREATED = "The scheduler is made.";

  @Test
  void theEnginesInitializersRunWhenItIsMade() throws Exception {
    String log = ChildJvm.run(List.of("-Xlog:class+init"), LoadingAll.class).cleanOutput();
    List<String> later =
        log.substring(log.indexOf(CREATED))
            .lines()
            .filter(line -> line.contains("Initializing 'io/qcc/engine/"))
            .toList();
    assertThat(later).hasSizeGreaterThan(10).allMatch(line -> line.contains("(no method)"));
  }

  static final class LoadingAll {
    private LoadingAll() {}

    public static void main(String[] args) throws Exception {
      try (Scheduler scheduler = Qcc.create();
          OrderedExecutor executor = scheduler.ordered(1);
          Stream<Path> files = Files.list(Path.of("src/main/java/io/qcc/engine"))) {
        System.out.println(CREATED);
        for (Path file : files.toList()) {
          String name = file.getFileName().toString();
          if (name.matches("[A-Z]\\w+\\.java") && !name.equals("LongWaitEvent.java")) {
            Class<?> outer = Class.forName("io.qcc.engine." + name.replace(".java", ""));
            for (Class<?> member : outer.getNestMembers()) {
              Class.forName(member.getName());
            }
          }
        }
      }
    }
  }

  @Test
  void aWaitDoesWithoutItsEvent() throws Exception {
    ThrowawayLoader.runWithout(LongWaitEvent.class.getName(), Waiting.class);
  }

  public static final class Waiting implements Runnable {
    @Override
    public void run() {
      assertThat(FlightRecorder.getFlightRecorder()).isNotNull();
      try (Scheduler scheduler = Qcc.create();
          Transaction holder = holding(scheduler)) {
        Actor<Boolean> waiter =
            new Actors()
                .call(
                    "waiter",
                    () -> scheduler.tryRun(Keys.writing(1), Duration.ofMillis(200), () -> {}));
        assertThat(waiter.join()).isFalse();
      }
    }
  }

  @Test
  void aWorkerThatLacksAClassStopsItsExecutor() throws Exception {
    ThrowawayLoader.runWithout("io.qcc.engine.BlockedTasks$WaitList", Blocking.class);
  }

  public static final class Blocking implements Runnable {
    @Override
    public void run() {
      CompletableFuture<Throwable> reported = new CompletableFuture<>();
      Scheduler scheduler = Qcc.create();
      OrderedExecutor executor =
          scheduler.ordered(OrderedExecutor.Options.of(1).onFailure(reported::complete));
      try (Transaction holder = holding(scheduler)) {
        CompletableFuture<String> blocked = executor.submit(Keys.writing(1), () -> "ran");
        assertThat(reported)
            .succeedsWithin(Duration.ofSeconds(20))
            .isInstanceOf(NoClassDefFoundError.class);
        assertThat(blocked).isCancelled();
      }
      scheduler.close();
    }
  }

  static Transaction holding(Scheduler scheduler) {
    Transaction holder = scheduler.acquire().write(1);
    holder.enqueue();
    holder.awaitUninterruptibly();
    return holder;
  }
}
