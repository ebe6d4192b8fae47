package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.api.Action;
import io.qcc.api.Keys;
import io.qcc.api.Scheduler;
import io.qcc.api.Transaction;
import io.qcc.testing.ChildJvm;
import io.qcc.testing.ThrowawayLoader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.api.io.TempDir;

/** The scheduler as a guest in somebody else's JVM. */
class EmbeddingTest {
  @Test
  void millionsOfKeysAndThousandsOfThreadsFitInASmallHeap() throws Exception {
    assertThat(ChildJvm.run(List.of("-Xmx12m"), Churn.class).cleanOutput()).isEqualTo("5000000");
  }

  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  void tenThousandVirtualThreadsShareOneCarrier(@TempDir Path folder) throws Exception {
    List<String> oneCarrier =
        List.of(
            "-Djdk.virtualThreadScheduler.parallelism=1",
            "-Djdk.virtualThreadScheduler.maxPoolSize=1");

    assertThat(ChildJvm.run(oneCarrier, Virtual.class, folder + "/pins.jfr").cleanOutput())
        .isEqualTo("counted 10000, pinned 0");
  }

  @Test
  void aClosedSchedulerLetsItsClassLoaderGo() throws Exception {
    ThrowawayLoader.assertUnloadsAfter(Guest.class);
  }

  public static final class Guest implements Runnable {
    @Override
    public void run() {
      try (Scheduler scheduler = Qcc.create();
          Transaction txn = scheduler.acquire()) {
        scheduler.run(Keys.writing("key"), () -> {});
        txn.write("key").enqueue();
        txn.snapshot();
        txn.awaitUninterruptibly();
      }
    }
  }

  static final class Churn {
    public static void main(String[] args) throws Exception {
      try (Scheduler scheduler = Qcc.create()) {
        for (int i = 0; i < 5_000; i++) {
          String prefix = i + "/";
          Thread thread =
              new Thread(
                  () ->
                      IntStream.range(0, 1_000)
                          .forEach(key -> scheduler.run(Keys.writing(prefix + key), () -> {})));
          thread.start();
          thread.join();
        }
        System.out.println(scheduler.stats().transactions());
      }
    }
  }

  static final class Virtual {
    private static int count;

    public static void main(String[] args) throws Exception {
      ExecutorService threads =
          (ExecutorService)
              Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
      try (Scheduler scheduler = Qcc.create();
          Recording pins = new Recording()) {
        pins.enable("jdk.VirtualThreadPinned").withoutThreshold();
        pins.start();
        Action<Exception> body =
            () -> {
              if (count++ == 0) {
                // With the one carrier pinned or spinning, no tick would come.
                for (int tick = 0; tick < 20 || scheduler.stats().waits() < 9_999; tick++) {
                  Thread.sleep(10);
                  threads.submit(() -> {}).get();
                }
              }
            };
        Callable<Boolean> task =
            () -> scheduler.tryRun(Keys.writing(1), Duration.ofMinutes(1), body);
        threads.invokeAll(Collections.nCopies(10_000, task));
        pins.dump(Path.of(args[0]));
      }
      long pinned =
          RecordingFile.readAllEvents(Path.of(args[0])).stream()
              .filter(event -> event.getEventType().getName().equals("jdk.VirtualThreadPinned"))
              .count();
      System.out.println("counted " + count + ", pinned " + pinned);
    }
  }
}
