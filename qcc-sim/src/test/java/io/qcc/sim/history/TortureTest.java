package io.qcc.sim.history;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import io.qcc.api.Scheduler;
import io.qcc.api.Stats;
import io.qcc.engine.Qcc;
import io.qcc.sim.history.FutureCall.Outcome;
import io.qcc.testing.Actors;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Random transactions in every mode and way of running, with time-outs, interrupts, cancelling,
 * exceptions and yields, judged by their history.
 */
class TortureTest {
  private static final int ROUNDS = Integer.getInteger("qcc.tortureRounds", 3);

  /** On few queues most keys share one, and on many each has its own. */
  private static final int[] QUEUES = {2, 4, 1 << 14};

  private static final int CANARY_TRIES = 300;

  @RegisterExtension final Actors actors = new Actors();

  static List<Arguments> runs() {
    List<Arguments> runs = new ArrayList<>();
    for (long seed = 0; seed < ROUNDS; seed++) {
      for (Mix mix : Mix.values()) {
        runs.add(Arguments.of(mix, seed, QUEUES[(int) (seed % QUEUES.length)]));
      }
    }
    return runs;
  }

  @ParameterizedTest(name = "{0} with seed {1} on {2} queues")
  @MethodSource("runs")
  void everyHistoryIsStrictlySerializable(Mix mix, long seed, int queues) {
    Scheduler scheduler = Qcc.builder().queues(queues).build();
    Torture torture = new Torture(scheduler, mix, Flaw.NONE, seed);
    String run = torture + " on " + queues + " queues";

    assertThat(torture.run(actors, mix.callsEach)).as(run).isEmpty();
    assertThat(scheduler.dump().lines()).as(run).isEmpty();

    // The rest shows that the run met the cases that it is there for.
    Stats stats = scheduler.stats();
    assertThat(List.of(stats.waits(), stats.timeouts(), stats.interrupts()))
        .as(run)
        .doesNotContain(0L);
    if (mix.ways.contains(Mix.Way.CALL_ASYNC)) {
      assertThat(torture.outcomes())
          .as(run)
          .isEqualTo(EnumSet.complementOf(EnumSet.of(Outcome.WRONG)));
    }
    if (mix == Mix.CROWDS) {
      assertThat(torture.largestCrowd()).as(run).isGreaterThan(20);
    }
  }

  /** A flaw shows only in some schedules, so short runs are repeated until one has it. */
  @ParameterizedTest(name = "{0} gives \"{2}\"")
  @CsvSource({
    "READS_UNDECLARED,             READS_AND_WRITES, cycle",
    "READS_DECLARED_ACCUMULATED,   MODES,            cycle",
    "WRITES_DECLARED_ACCUMULATED,  MODES,            both replaced",
    "ACCUMULATIONS_DECLARED_READ,  EVERYTHING,       changed under",
    "WRITTEN_RANGES_DECLARED_READ, RANGES,           both replaced",
    "RANGES_END_EARLY,             RANGES,           changed under",
    "RANGES_START_LATE,            RANGES,           changed under",
    "RANGES_IN_ANOTHER_SPACE,      RANGES,           changed under",
    "WIDE_RANGES_UNDECLARED,       EVERYTHING,       both replaced",
    "CROWDS_DECLARE_ONLY_THREE,    CROWDS,           changed under",
    "SNAPSHOTS_TRUSTED,            MODES,            changed under",
    "STAGES_NOT_AWAITED,           ASYNC,            both replaced",
    "CANCELLING_IGNORED,           ASYNC,            ran after it was given up",
    "FAILURES_SWALLOWED,           ASYNC,            wrongly gave",
    "CALLS_REORDERED,              ASYNC,            overtook an earlier call",
    "CALLS_REPEATED,               ASYNC,            ran twice",
    "CLOSE_NOT_AWAITED,            ASYNC,            after the scheduler had closed",
  })
  void aFlawIsCaught(Flaw flaw, Mix mix, String fault) {
    for (long seed = 0; seed < CANARY_TRIES; seed++) {
      List<String> faults =
          new Torture(Qcc.create(), mix, flaw, seed).run(actors, mix.callsEach / 10);
      if (faults.stream().anyMatch(found -> found.contains(fault))) {
        return;
      }
    }
    fail("No seed below %d showed the flaw", CANARY_TRIES);
  }
}
