package io.qcc.sim.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import io.qcc.api.Action;
import io.qcc.api.Scheduler;
import io.qcc.engine.Qcc;
import io.qcc.testing.ChildJvm;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SimCommandTest {
  @ParameterizedTest
  @CsvSource({
    "1,  1 1",
    "2,  2 1000",
    "40, 40 1000",
    "3,  3 10 --bare",
    "3,  3 10 --bare --opportunistic --check-history",
    "3,  3 300 --opportunistic --check-history",
    "3,  3 10 --workload transfer",
    "3,  3 2 --workload tpcc --opportunistic",
    "3,  3 2 --workload fee --bare",
    "8,  8 1000 --workload fee --bare --work-us 1",
    "3,  3 10 --workload fee --bare --opportunistic",
    "3,  3 2 --workload fee",
    "4,  4 1000 --workload fee --opportunistic",
    "4,  4 1 --workload booking",
    "3,  3 50 --workload booking --opportunistic",
    "4,  4 5000 --workload ycsb --keys 64 --writes 0.05 --work-us 1",
  })
  void commitsEveryTransactionAndValidates(int workers, String args) {
    JsonObject report = Cli.run("sim " + args + " --txns 2000 --warmup 0.05 --json").json();

    assertThat(report.get("valid").getAsBoolean()).isTrue();
    assertThat(report.get("committed").getAsLong()).isEqualTo(workers * 2000L);
    assertThat(report.get("txnPerSecond").getAsDouble()).isPositive();
    if (args.contains("--opportunistic")) {
      assertThat(report.get("kept").getAsLong() + report.get("redone").getAsLong())
          .isEqualTo(workers * 2000L);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "--seed=1, row \\d+ is \\d+ after \\d+ increments",
    "--check-history, INVALID",
    "--workload=fee, the total is -?\\d+"
  })
  void failsUnderASchedulerThatExcludesNobody(String option, String fault) {
    String[] args = ("sim 8 3 --bare --work-us 20 --txns 3000 --warmup 0 " + option).split(" ");

    Cli result = Cli.run(SimCommandTest::excludingNobody, false, args);

    assertThat(result.exitCode()).isOne();
    assertThat(result.out()).containsPattern(fault);
    assertThat(result.out().contains("both replaced")).isEqualTo(option.contains("history"));
  }

  @ParameterizedTest
  @CsvSource({
    "sim 0 10,                       WORKERS",
    "sim -1 10,                      WORKERS",
    "sim two 10,                     'two'",
    "sim 2 99999999999999999999,     ROWS",
    "sim 5000 10,                    at most 4096",
    "sim 2,                          ROWS",
    "sim 2 10 --seconds NaN,         --seconds",
    "sim 2 10 --txns 5 --seconds 1,  not both",
    "sim 2 10 --theta 0.5,           ycsb",
    "sim 2 10 --workload other,      other",
    "sim 2 1 --workload fee,         at least 2",
    "sim 2 1 --workload fee --bare,  at least 2",
    "sim 2 10 --workload fee --bare --db x,          --db cannot go with --bare",
    "sim 2 10 --workload booking --bare,             ycsb or fee",
    "sim 2 10 --workload fee --bare --keys 3,        ycsb",
    "sim 2 10 --workload fee --bare --check-history, rows or ycsb",
    "sim 2 10 --workload transfer --bare,            ycsb or fee",
    "simulate,                       simulate",
  })
  void aMistakeGetsOneSentence(String line, String word) {
    Cli.run(line).assertRefused(2, word);
  }

  @Test
  void feesAndBookingsGoOnFromWhatAFolderHolds(@TempDir Path folder) {
    String options = " --txns 20 --seed 1 --json --db " + folder;
    for (int run = 0; run < 2; run++) {
      JsonObject fees = Cli.run("sim 3 " + (5 + run) + " --workload fee" + options).json();
      JsonObject bookings = Cli.run("sim 3 1000 --workload booking" + options).json();

      assertThat(fees.get("valid").getAsBoolean()).isTrue();
      assertThat(bookings.get("valid").getAsBoolean()).isTrue();
      // The seed makes the second run ask for the bookings of the first.
      assertThat(bookings.get("refused").getAsLong()).isEqualTo(60L * run);
    }
  }

  @Test
  void virtualThreadsRunOrAreRefusedClearly() {
    Cli result = Cli.run("sim 10000 1000 --virtual --bare --txns 5 --warmup 0 --json");
    if (Runtime.version().feature() < 21) {
      result.assertRefused(2, "Java 21");
    } else {
      assertThat(result.json().get("committed").getAsLong()).isEqualTo(50_000);
    }
  }

  @Test
  void progressLinesEndWithTheTotal() {
    Cli result = Cli.run("sim 2 10 --txns 500 --warmup 0 --progress");

    assertThat(result.err().lines())
        .allMatch(line -> line.matches("committed \\d+"))
        .endsWith("committed 1000");
    assertThat(result.out()).contains("valid", "txn/s", "p50", "p99.9");
  }

  @Test
  void aTerminalGetsABar() {
    assertThat(Cli.run(Qcc::create, true, "sim", "1", "10", "--warmup=0.3").err())
        .contains("\rsim", "%");
  }

  @Test
  void theMainJobFitsIn64Megabytes() throws Exception {
    ChildJvm run = ChildJvm.run(List.of("-Xmx64m"), Main.class, "sim", "2", "1000", "--warmup=1");

    assertThat(run.cleanOutput()).contains("valid: no update was lost", "200,000");
  }

  private static Scheduler excludingNobody() {
    return (Scheduler)
        Proxy.newProxyInstance(
            Scheduler.class.getClassLoader(),
            new Class<?>[] {Scheduler.class},
            (proxy, method, args) -> {
              if (method.getName().equals("run")) {
                ((Action<?>) args[1]).run();
              }
              return null;
            });
  }
}
