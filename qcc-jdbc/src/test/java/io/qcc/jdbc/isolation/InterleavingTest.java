package io.qcc.jdbc.isolation;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.jdbc.QccDataSource;
import io.qcc.store.Store;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Changes and transactions against H2. With padding, a scan of the parents needs a snapshot. */
class InterleavingTest {
  @ParameterizedTest(name = "seed {0}, padding {1}")
  @CsvSource({"1, 0", "2, 5000"})
  void transactionsShowWhatASerialRunShows(long seed, int padding) throws SQLException {
    run(seed, padding, 2_500);
  }

  @Tag("slow")
  @ParameterizedTest(name = "seed {0}, padding {1}")
  @CsvSource({"3, 0", "4, 0", "5, 300", "6, 5000"})
  void inLongerRuns(long seed, int padding) throws SQLException {
    run(seed, padding, 12_000);
  }

  private static void run(long seed, int padding, int steps) throws SQLException {
    try (Store store = Store.inMemory();
        Connection h2 = DriverManager.getConnection("jdbc:h2:mem:");
        Connection alone = new QccDataSource(store).getConnection();
        Connection first = new QccDataSource(store).getConnection();
        Connection second = new QccDataSource(store).getConnection();
        Connection third = new QccDataSource(store).getConnection()) {
      h2.setAutoCommit(false);
      Interleaving run =
          new Interleaving(new Random(seed), store, List.of(alone, first, second, third), h2);
      for (String sql : Step.SCHEMA) {
        run.runAlone(new Step(sql, sql));
      }
      for (int id = 1_000; id < 1_000 + padding; id += 100) {
        String insert =
            IntStream.range(id, id + 100)
                .mapToObj(n -> "(%d, %d, %d, 0)".formatted(n, n, -n))
                .collect(Collectors.joining(", ", "insert into p values ", ""));
        run.runAlone(new Step(insert, insert));
      }
      for (int step = 1; step <= steps; step++) {
        run.advance();
        if (step % (padding == 0 ? 10 : 500) == 0) {
          run.compareContents();
        }
      }
      assertThat(run.commits).isGreaterThan(steps / 50);
      assertThat(run.conflicts).isGreaterThan(steps / 200);
    }
  }
}
