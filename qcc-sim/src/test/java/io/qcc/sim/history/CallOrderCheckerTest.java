package io.qcc.sim.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.sim.workload.Faults;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CallOrderCheckerTest {
  /** The transactions are in the order of their calls, and {@link Histories} gives the notation. */
  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "in order,                       0 9 A0; 0 9 a1; 0 9 +a1; 0 9 a2; 0 9 A2, 0",
    "accumulators change places,     0 9 +a1; 0 9 +a0,                        0",
    "readers change places,          0 9 a1; 0 9 a0,                          0",
    "other rows,                     0 9 A1; 0 9 B0,                          0",
    "a writer passes a writer,       0 9 A1; 0 9 A0,                          1",
    "a writer passes a reader,       0 9 a1; 0 9 A0,                          1",
    "a writer passes an accumulator, 0 9 +a1; 0 9 A0,                         1",
    "a reader passes a writer,       0 9 A0; 0 9 a0,                          1",
    "a reader passes an accumulator, 0 9 +a1; 0 9 +a0; 0 9 a1,                1",
    "an accumulator passes a reader, 0 9 a1; 0 9 +a0,                         1",
    "an accumulator passes a writer, 0 9 A1; 0 9 +a0,                         1",
  })
  void judges(String name, String calls, long faultCount) {
    Faults faults = new Faults();

    CallOrderChecker.check(Histories.parse(calls), faults);

    assertThat(faults.count()).isEqualTo(faultCount);
  }
}
