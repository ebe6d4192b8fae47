package io.qcc.sim.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.sim.workload.Accesses;
import io.qcc.sim.workload.Faults;
import io.qcc.sim.workload.Work;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HistoryCheckerTest {
  /** A transaction is its start and end, and then what it saw: A0 replaces 0 in row a, a0 reads. */
  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "serial,         0 1 A0 B0; 2 3 a1 B1; 4 5 b2,",
    "overlapping,    0 9 a1; 1 8 A0; 2 7 a0,",
    "lost update,    0 9 A0; 0 9 A0,           both replaced",
    "write skew,     0 9 A0 b0; 0 9 a0 B0,     cycle",
    "torn read,      0 9 A0 B0; 0 9 a1 b0,     cycle",
    "stale read,     0 1 A0; 2 3 b0; 4 5 a0,   cycle",
    "aborted read,   0 9 a1,                   nobody committed",
  })
  void judges(String name, String history, String fault) {
    Faults faults = new Faults();

    new HistoryChecker(Stream.of(history.split("; ")).map(this::trace).toList(), faults).check();

    if (fault == null) {
      assertThat(faults.named()).isEmpty();
    } else {
      assertThat(faults.named()).first().asString().contains(fault);
    }
  }

  private Trace trace(String text) {
    String[] words = text.split(" ");
    Accesses accesses = new Accesses(words.length, Work.NONE);
    for (int i = 2; i < words.length; i++) {
      char row = words[i].charAt(0);
      accesses.add(Character.toLowerCase(row), Character.isUpperCase(row));
      accesses.see(i - 2, words[i].charAt(1) - '0');
    }
    return Trace.of(text, 1, Long.parseLong(words[0]), Long.parseLong(words[1]), accesses);
  }
}
