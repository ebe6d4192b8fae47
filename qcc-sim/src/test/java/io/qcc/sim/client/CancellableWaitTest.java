package io.qcc.sim.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.util.concurrent.CancellationException;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class CancellableWaitTest {
  @Test
  void aCancellationEndsTheWaitInProgressAndNoLaterOne() {
    Semaphore answer = new Semaphore(0);
    try (CancellableWait wait = new CancellableWait()) {
      Supplier<String> stuck =
          () -> {
            wait.cancel();
            answer.acquireUninterruptibly();
            return "late";
          };
      assertThatExceptionOfType(CancellationException.class)
          .isThrownBy(() -> wait.until(stuck, true))
          .withMessageContaining("may or may not be applied");
      answer.release();
      wait.cancel();
      assertThat(wait.until(() -> "next", false)).isEqualTo("next");
    }
  }
}
