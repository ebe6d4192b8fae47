package io.qcc.jdbc.isolation;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.testing.ChildJvm;
import java.io.BufferedReader;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A process moves money through JDBC on several threads, and is killed among its commits. */
class KillTest {
  private static final int ACCOUNTS = 4;

  @TempDir Path folder;

  @Test
  @Tag("slow")
  void acknowledgedTransfersSurviveAndNoneIsHalfThere() throws Exception {
    String url = "jdbc:qcc:" + folder.resolve("store");
    try (Connection connection = DriverManager.getConnection(url);
        Statement statement = connection.createStatement()) {
      statement.execute("create table account (id int primary key, balance int)");
      statement.execute("insert into account values (0, 0), (1, 0), (2, 0), (3, 0)");
      statement.execute(
          "create table entry (id int generated always as identity primary key,"
              + " transfer text, account int references account, amount int)");
    }
    for (int round = 0; round < 4; round++) {
      List<String> acknowledged = killAfter(1 << 3 * round, url, round);
      try (Connection connection = DriverManager.getConnection(url)) {
        assertThat(Sql.outcome(connection, "select transfer from entry")).contains(acknowledged);
        assertThat(
                Sql.outcome(
                    connection,
                    "select transfer from entry group by transfer having count(*) <> 2"))
            .isEqualTo("[]");
        assertThat(Sql.outcome(connection, "select id, balance from account where balance <> 0"))
            .isEqualTo(
                Sql.outcome(
                    connection,
                    "select account, sum(amount) from entry group by account"
                        + " having sum(amount) <> 0"));
      }
    }
  }

  private static List<String> killAfter(int commits, String url, int round) throws Exception {
    Process child =
        ChildJvm.command(List.of(), Payer.class, url, String.valueOf(round))
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    List<String> lines = new ArrayList<>();
    try (BufferedReader out = child.inputReader()) {
      for (String line = out.readLine(); line != null; line = out.readLine()) {
        assertThat(line).matches("\\[[0-9-]+]");
        lines.add(line);
        if (lines.size() == commits) {
          child.toHandle().destroyForcibly(); // The Process would also drop its unread output.
        }
      }
    } finally {
      child.destroyForcibly().waitFor();
    }
    assertThat(lines).hasSizeGreaterThanOrEqualTo(commits);
    return lines;
  }

  static final class Payer {
    private Payer() {}

    public static void main(String[] args) {
      for (int thread = 0; thread < 4; thread++) {
        String name = args[1] + "-" + thread + "-";
        new Thread(() -> pay(args[0], name)).start();
      }
    }

    private static void pay(String url, String name) {
      Random random = new Random(name.hashCode());
      try (Connection connection = DriverManager.getConnection(url);
          Statement statement = connection.createStatement()) {
        connection.setAutoCommit(false);
        for (int number = 0; number < 1_000_000; number++) {
          for (int amount : new int[] {-7, 7}) {
            int account = random.nextInt(ACCOUNTS);
            statement.execute(
                "update account set balance = balance + %d where id = %d"
                    .formatted(amount, account));
            statement.execute(
                "insert into entry (transfer, account, amount) values ('%s', %d, %d)"
                    .formatted(name + number, account, amount));
          }
          connection.commit();
          System.out.println("[" + name + number + "]");
        }
      } catch (SQLException e) {
        System.out.println(e); // The test fails on any line that is no transfer.
      }
    }
  }
}
