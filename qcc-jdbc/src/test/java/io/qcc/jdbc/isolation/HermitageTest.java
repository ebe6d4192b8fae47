package io.qcc.jdbc.isolation;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.jdbc.QccDataSource;
import io.qcc.store.Store;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The ten anomalies of Hermitage, with clients that take turns. A line has a client's number, what
 * it does, and what it must be shown. Client 0 commits each statement, and client 4 only reads. No
 * call blocks, so one thread plays them all.
 */
class HermitageTest {
  private static final String SCHEDULES =
      """
      G0, write cycles
      1 update test set value = 11 where id = 1
      2 update test set value = 12 where id = 1
      1 update test set value = 21 where id = 2
      1 commit
      0 ALL -> [[1, 11], [2, 21]]
      2 update test set value = 22 where id = 2
      2 commit
      0 ALL -> [[1, 12], [2, 22]]

      G1a, aborted reads
      1 update test set value = 101 where id = 1
      2 ALL -> [[1, 10], [2, 20]]
      1 rollback
      2 ALL -> [[1, 10], [2, 20]]
      2 commit

      G1b, intermediate reads
      1 update test set value = 101 where id = 1
      2 ALL -> [[1, 10], [2, 20]]
      4 ALL -> [[1, 10], [2, 20]]
      1 update test set value = 11 where id = 1
      1 commit
      2 ALL -> STALE [[1, 10], [2, 20]]
      4 ALL -> [[1, 10], [2, 20]]
      4 commit

      G1c, circular information flow
      1 update test set value = 11 where id = 1
      2 update test set value = 22 where id = 2
      1 select value from test where id = 2 -> [[20]]
      2 select value from test where id = 1 -> [[10]]
      1 commit
      2 commit -> conflict
      0 ALL -> [[1, 11], [2, 20]]

      OTV, an observed transaction vanishes
      1 update test set value = 11 where id = 1
      1 update test set value = 19 where id = 2
      2 update test set value = 12 where id = 1
      1 commit
      3 select value from test where id = 1 -> [[11]]
      2 update test set value = 18 where id = 2
      3 select value from test where id = 2 -> [[19]]
      2 commit
      3 select value from test where id = 2 -> STALE [[19]]
      0 ALL -> [[1, 12], [2, 18]]

      PMP, predicate-many-preceders
      1 select * from test where value = 30 -> []
      2 insert into test values (3, 30)
      2 commit
      1 select * from test where value % 3 = 0 -> STALE []

      PMP, with a write
      1 update test set value = value + 10 where value > 0 -> count 2
      2 delete from test where value = 20 -> count 1
      2 ALL -> [[1, 10]]
      1 commit
      2 commit -> conflict
      0 ALL -> [[1, 20], [2, 30]]

      PMP, with a write whose row nobody was shown
      1 update test set value = value + 10 where value > 0 -> count 2
      2 delete from test where value = 20 -> count 1
      1 commit
      2 commit
      0 ALL -> [[2, 30]]

      P4, lost update
      1 select value from test where id = 1 -> [[10]]
      2 select value from test where id = 1 -> [[10]]
      1 update test set value = 11 where id = 1
      2 update test set value = 11 where id = 1
      1 commit
      2 commit -> conflict

      G-single, read skew
      1 select value from test where id = 1 -> [[10]]
      4 select value from test where id = 1 -> [[10]]
      2 ALL -> [[1, 10], [2, 20]]
      2 update test set value = 12 where id = 1
      2 update test set value = 18 where id = 2
      2 commit
      1 select value from test where id = 2 -> STALE [[20]]
      4 select value from test where id = 2 -> [[20]]
      4 commit

      G-single, with a predicate
      1 select * from test where value % 5 = 0 -> [[1, 10], [2, 20]]
      2 update test set value = 12 where value = 10
      2 commit
      1 select * from test where value % 3 = 0 -> STALE []

      G-single, with a write
      1 select value from test where id = 1 -> [[10]]
      2 update test set value = 12 where id = 1
      2 update test set value = 18 where id = 2
      2 commit
      1 delete from test where value = 20 -> conflict
      0 ALL -> [[1, 12], [2, 18]]

      G2-item, write skew
      1 select * from test where id in (1, 2) -> [[1, 10], [2, 20]]
      2 select * from test where id in (1, 2) -> [[1, 10], [2, 20]]
      1 update test set value = 11 where id = 1
      2 update test set value = 21 where id = 2
      1 commit
      2 commit -> conflict
      0 ALL -> [[1, 11], [2, 20]]

      G2, anti-dependency cycles
      1 select * from test where value % 3 = 0 -> []
      2 select * from test where value % 3 = 0 -> []
      1 insert into test values (3, 30)
      2 insert into test values (4, 42)
      1 commit
      2 commit -> conflict
      0 ALL -> [[1, 10], [2, 20], [3, 30]]

      G2, over a range
      1 select * from test where value >= 30 -> []
      2 select * from test where value >= 30 -> []
      1 insert into test values (3, 30)
      2 insert into test values (4, 42)
      1 commit
      2 commit -> conflict

      G2, with two edges and a reader
      1 ALL -> [[1, 10], [2, 20]]
      2 update test set value = value + 5 where id = 2
      2 commit
      3 ALL -> [[1, 10], [2, 25]]
      3 commit
      1 update test set value = 1 where id = 1 -> STALE count 1
      1 commit -> conflict
      0 ALL -> [[1, 10], [2, 25]]
      """;

  static Stream<Arguments> cases() {
    return Stream.of(SCHEDULES.split("\n\n"))
        .map(schedule -> schedule.lines().toList())
        .flatMap(
            lines ->
                Stream.of(0, 1, 2, 3)
                    .map(kind -> Arguments.of(lines.get(0), kind >= 2, kind % 2 == 1, lines)));
  }

  @ParameterizedTest(name = "{0}; large: {1}, indexed: {2}")
  @MethodSource("cases")
  void itIsPrevented(String name, boolean large, boolean indexed, List<String> lines)
      throws SQLException {
    try (Store store = Store.inMemory()) {
      fill(store, large, indexed);
      List<Connection> clients = new ArrayList<>();
      for (int number = 0; number <= 4; number++) {
        clients.add(new QccDataSource(store).getConnection());
        clients.get(number).setReadOnly(number == 4);
        clients.get(number).setAutoCommit(number == 0);
      }
      Set<Connection> rolledBack = new HashSet<>();
      for (String line : lines.subList(1, lines.size())) {
        Connection client = clients.get(line.charAt(0) - '0');
        if (!rolledBack.contains(client) && !play(client, line)) {
          rolledBack.add(client);
        }
      }
      for (Connection client : clients) {
        client.close();
      }
    }
  }

  /** Returns false after a conflict. A transaction that is on a snapshot may show what is STALE. */
  private static boolean play(Connection client, String line) throws SQLException {
    String[] parts = line.substring(2).split(" -> ", -1);
    String expected = parts.length == 1 ? "" : parts[1].replace("conflict", Sql.CONFLICT);
    if (parts[0].equals("rollback")) {
      client.rollback();
      return true;
    } else if (parts[0].equals("commit")) {
      assertThat(Sql.commits(client)).as(line).isEqualTo(expected.isEmpty());
      return expected.isEmpty();
    }
    String shown =
        Sql.outcome(client, parts[0].replace("ALL", "select * from test where value > 0"));
    if (expected.startsWith("STALE ")) {
      assertThat(shown).as(line).isIn(Sql.CONFLICT, expected.substring("STALE ".length()));
    } else {
      assertThat(shown).as(line).isEqualTo(expected.isEmpty() ? "count 1" : expected);
    }
    return !shown.equals(Sql.CONFLICT);
  }

  /** No schedule finds the rows that make the table large. */
  private static void fill(Store store, boolean large, boolean indexed) {
    store.execute("create table test (id int primary key, value int)");
    store.execute("insert into test values (1, 10), (2, 20)");
    for (int step = 8; large && step <= 8 << 11; step *= 2) {
      store.execute("insert into test select id + ?, -1 from test", step);
    }
    if (indexed) {
      store.execute("create index by_value on test (value)");
    }
  }
}
