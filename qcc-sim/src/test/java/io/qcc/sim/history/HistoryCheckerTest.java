package io.qcc.sim.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.sim.workload.Faults;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HistoryCheckerTest {
  private static final int ROWS = 3;

  /** {@link Histories} gives the notation. */
  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "serial,                     0 1 A0 B0; 2 3 a1 B1; 4 5 b2,",
    "overlapping,                0 9 a1; 1 8 A0; 2 7 a0,",
    "lost update,                0 9 A0; 0 9 A0,                             both replaced",
    "write skew,                 0 9 A0 b0; 0 9 a0 B0,                       cycle",
    "torn read,                  0 9 A0 B0; 0 9 a1 b0,                       cycle",
    "stale read,                 0 1 A0; 2 3 b0; 4 5 a0,                     cycle",
    "aborted read,               0 9 a1,                                     nobody committed",
    "crossed accumulators,       0 9 +a0 +b1; 0 9 +a1 +b0; 0 9 a2 b2,",
    "groups in turn,             0 9 +a0; 0 9 a1; 0 9 a1; 0 9 +a1; 0 9 A2; 0 9 +a3,",
    "crossed around a reader,    0 9 +a0 +b1; 0 9 +a1 +b0; 0 9 a1,           ",
    "crossed around two readers, 0 9 +a0 +b1; 0 9 +a1 +b0; 0 9 a1; 0 9 b1,   cycle",
    "lost accumulation,          0 9 +a0; 0 9 +a0,                           both replaced",
    "write over an accumulation, 0 9 +a0; 0 9 A0,                            both replaced",
    "accumulation on an abort,   0 9 +a1,                                    nobody committed",
    "half an accumulator read,   0 9 +a0 +b0; 0 9 +a1; 0 9 a2 b0,            cycle",
    "half of one written over,   0 9 +a0 +b1; 0 9 A1 B0,                     cycle",
    "accumulator skew,           0 9 +a0; 0 9 +a1 b0; 0 9 a0 +b0,            cycle",
    "ahead of its writer,        4 5 A0; 0 9 +a1; 0 1 +a2,                   cycle",
    "stale total,                0 9 +a0; 0 1 +a1; 2 3 a0,                   cycle",
    "phantoms in a range,        0 9 A0 b0 c0; 0 9 a0 b0 C0,                 cycle",
    "ranges that cross,          0 9 A0 B0 C1; 0 9 B1 C0 D0,                 cycle",
  })
  void judges(String name, String history, String fault) {
    List<String> faults = faultsOf(Histories.parse(history));

    if (fault == null) {
      assertThat(faults).isEmpty();
    } else {
      assertThat(faults).first().asString().contains(fault);
    }
  }

  @Test
  void agreesWithTryingEverySerialOrder() {
    int valid = 0;
    for (long seed = 0; seed < 5_000; seed++) {
      List<Trace> history = uncontrolled(new Random(seed));
      boolean serializable = canFollow(List.of(), history);

      assertThat(faultsOf(history).isEmpty()).as("seed %d", seed).isEqualTo(serializable);
      valid += serializable ? 1 : 0;
    }
    assertThat(valid).isBetween(500, 4_500);
  }

  /** An edge for each pair of a reader and an accumulator would not fit in any heap. */
  @Test
  void crowdsNeedFewEdges() {
    int crowd = 100_000;
    List<Trace> history = new ArrayList<>();
    for (int i = 0; i < crowd; i++) {
      history.add(single(Trace.READ, 0));
      history.add(single(Trace.ACCUMULATE, i));
      history.add(single(Trace.READ, crowd));
    }

    assertThat(faultsOf(history)).isEmpty();
  }

  private static Trace single(int mode, int seen) {
    return new Trace("client", 1, 0, 1, new int[] {Trace.access(0, mode)}, new int[] {seen});
  }

  private static List<String> faultsOf(List<Trace> history) {
    Faults faults = new Faults();
    new HistoryChecker(history, faults).check();
    return faults.named();
  }

  /** Makes a history in which each row meets the transactions in an order of its own. */
  private static List<Trace> uncontrolled(Random random) {
    List<Trace> history = new ArrayList<>();
    for (int number = 2 + random.nextInt(4); number > 0; number--) {
      int[] accesses =
          random
              .ints(2, 0, ROWS)
              .distinct()
              .map(
                  row ->
                      Trace.access(
                          row, random.nextBoolean() ? Trace.ACCUMULATE : 1 + random.nextInt(3)))
              .toArray();
      int start = random.nextInt(6);
      int end = start + random.nextInt(12);
      history.add(new Trace("client", number, start, end, accesses, new int[accesses.length]));
    }
    for (int row = 0; row < ROWS; row++) {
      Collections.shuffle(history, random);
      int value = 0;
      for (Trace trace : history) {
        for (int i = 0; i < trace.size(); i++) {
          if (trace.row(i) == row) {
            trace.seen()[i] = trace.changes(i) ? value++ : value;
          }
        }
      }
    }
    return history;
  }

  private static boolean canFollow(List<Trace> done, List<Trace> left) {
    for (Trace next : left) {
      List<Trace> longer = new ArrayList<>(done);
      longer.add(next);
      if (left.stream().noneMatch(other -> other.endNanos() < next.startNanos())
          && IntStream.range(0, next.size()).allMatch(i -> !next.observes(i) || saw(next, i, done))
          && canFollow(longer, left.stream().filter(other -> other != next).toList())) {
        return true;
      }
    }
    return left.isEmpty();
  }

  /** Whether the changes that an access saw are exactly those of the transactions done. */
  private static boolean saw(Trace trace, int index, List<Trace> done) {
    List<Integer> replaced = new ArrayList<>();
    for (Trace other : done) {
      for (int i = 0; i < other.size(); i++) {
        if (other.row(i) == trace.row(index) && other.changes(i)) {
          replaced.add(other.seen()[i]);
        }
      }
    }
    int seen = trace.seen()[index];
    return replaced.size() == seen && replaced.stream().allMatch(value -> value < seen);
  }
}
