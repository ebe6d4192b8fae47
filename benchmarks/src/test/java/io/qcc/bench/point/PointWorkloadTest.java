package io.qcc.bench.point;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.sim.workload.Faults;
import java.nio.file.Path;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.LongAdder;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Shows that each kind of point SQL runs in each database, and that wrong work is caught. */
class PointWorkloadTest {
  @TempDir Path folder;

  @ParameterizedTest
  @EnumSource
  void eachKindIsValidInQccAndInH2(PointStatement statement) throws SQLException {
    for (PointEngine engine : List.of(PointEngine.QCC, PointEngine.H2)) {
      try (PointWorkload workload = open(statement, engine)) {
        assertThat(faultsAfterWork(workload)).isEmpty();
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void moneyInTheWrongAccountIsCaught(PointEngine engine) throws SQLException {
    try (PointWorkload workload = open(PointStatement.TRANSFER, engine);
        Statement sql = workload.connect().createStatement()) {
      assertThat(faultsAfterWork(workload)).isEmpty();

      sql.execute("update accounts set balance = balance + 2 * id - 3 where id in (1, 2)");

      assertThat(faultsAfterWork(workload)).isNotEmpty();
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"SELECT", "JOIN", "INDEX"})
  void aWrongAnswerIsCaught(PointStatement statement) throws SQLException {
    try (PointWorkload workload = open(statement, PointEngine.QCC);
        Statement sql = workload.connect().createStatement()) {
      sql.execute("update accounts set balance = 0");

      assertThatThrownBy(() -> faultsAfterWork(workload)).hasMessageContaining("wrong answer");
    }
  }

  private PointWorkload open(PointStatement statement, PointEngine engine) throws SQLException {
    return new PointWorkload(statement, engine, 50, folder, new LongAdder());
  }

  private static List<String> faultsAfterWork(PointWorkload workload) {
    Runnable client = workload.newClient(new SplittableRandom(1));
    for (int i = 0; i < 20; i++) {
      client.run();
    }
    Faults faults = new Faults();
    workload.validate(faults);
    return faults.named();
  }
}
