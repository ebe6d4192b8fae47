package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.api.Dump;
import io.qcc.api.KeySpace;
import io.qcc.api.Keys;
import io.qcc.api.Transaction;
import io.qcc.testing.Actor;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.LongStream;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ObservingTest extends SchedulerFixture {
  @Test
  void aDumpSaysWhyARequestIsStuck() throws Exception {
    try (Transaction held = hold(Keys.writing("stock").read(KeySpace.named("shop"), 5))) {
      waiting("request-7", Keys.writing(9).read("stock"));
      Thread.sleep(20);
      Dump dump = scheduler.dump();

      assertThat(dump.toString().replaceAll("\\d+\\.\\d{3} s", "T").lines())
          .containsExactly(
              "\"holder\" holds for at least T; writes \"stock\"; reads shop:5",
              "\"request-7\" waits for at least T, behind \"holder\" on key \"stock\"; writes 9;"
                  + " reads \"stock\"");
      assertThat(dump.lines()).allMatch(line -> line.atLeast().toMillis() >= 20);
    }
  }

  @Test
  void aDumpOfManyKeysStaysShort() {
    try (Transaction held = hold(Keys.create().writeAll(LongStream.range(0, 1000).toArray()))) {
      assertThat(scheduler.dump().toString()).endsWith("18, 19; and 980 more keys");
    }
  }

  @Test
  void statsCountTurnsAndWaits() throws Exception {
    Transaction held = hold(Keys.writing(1));
    Actor<Void> waiter = waiting("waiter", Keys.writing(1));
    isFree(Keys.writing(1));
    held.finish();
    waiter.join();

    assertThat(scheduler.stats()).isEqualTo(new Counters.Counts(2, 2, 0, 1, 0, 0));
  }

  @Test
  void aLongWaitIsAFlightRecorderEvent(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("waits.jfr");
    try (Recording recording = new Recording();
        Transaction held = hold(Keys.writing("stock"))) {
      recording.enable("io.qcc.LongWait");
      recording.start();
      scheduler.tryRun(Keys.reading("stock"), Duration.ofMillis(500), () -> {});
      recording.dump(file);
    }

    assertThat(RecordingFile.readAllEvents(file))
        .singleElement()
        .extracting(
            event -> event.getString("key"),
            event -> event.getString("blocker"),
            event -> event.getBoolean("granted"))
        .containsExactly("\"stock\"", "holder", false);
  }
}
