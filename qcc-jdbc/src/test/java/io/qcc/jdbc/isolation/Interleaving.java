package io.qcc.jdbc.isolation;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.Query;
import io.qcc.store.Result;
import io.qcc.store.Store;
import io.qcc.store.failure.SqlFailure;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/**
 * Interleaves random transactions on one thread. H2 holds the committed state, and runs each
 * transaction from its start whenever QCC answers. QCC must show what that run shows, or else fail
 * with 40001, and may fail only if that run differs from what it has shown.
 */
final class Interleaving {
  private final Random random;
  private final Store store;
  private final Connection alone;
  private final Connection h2;
  private final List<Client> clients = new ArrayList<>();
  int commits;
  int conflicts;

  /** The connections must be to the store, and H2's must not commit by itself. */
  Interleaving(Random random, Store store, List<Connection> connections, Connection h2)
      throws SQLException {
    this.random = random;
    this.store = store;
    this.h2 = h2;
    this.alone = connections.get(0);
    for (Connection connection : connections.subList(1, connections.size())) {
      connection.setAutoCommit(false);
      clients.add(new Client(connection));
    }
  }

  void advance() throws SQLException {
    switch (random.nextInt(10)) {
      case 0, 1 -> runAlone(Step.random(random));
      case 2 -> runTogether(Stream.generate(() -> Step.random(random)).limit(3).toList());
      default -> clients.get(random.nextInt(clients.size())).advance();
    }
  }

  void runAlone(Step step) throws SQLException {
    assertThat(Sql.outcome(alone, step.sql()))
        .as(step.sql())
        .isEqualTo(Sql.outcome(h2, step.inH2()));
    h2.commit();
  }

  void compareContents() throws SQLException {
    for (String query : Step.CONTENTS) {
      runAlone(new Step(query, query));
    }
  }

  private void runTogether(List<Step> steps) throws SQLException {
    List<String> expected = runInH2(steps);
    List<String> failure = expected.stream().filter(o -> o.startsWith("failure")).limit(1).toList();
    List<String> shown = new ArrayList<>();
    try {
      for (Result result : store.executeAll(steps.stream().map(s -> Query.of(s.sql())).toList())) {
        String sql = steps.get(shown.size()).sql();
        shown.add(
            store.describe(sql).givesRows()
                ? Sql.textOf(sql, result.toList())
                : "count " + result.changedRows().orElseThrow());
      }
      h2.commit();
    } catch (RuntimeException e) {
      shown.add(e instanceof SqlFailure refusal ? Sql.failure(refusal.sqlState()) : e.toString());
      h2.rollback();
    }
    assertThat(shown).as("%s", steps).isEqualTo(failure.isEmpty() ? expected : failure);
  }

  private List<String> runInH2(List<Step> steps) {
    return steps.stream().map(step -> Sql.outcome(h2, step.inH2())).toList();
  }

  private final class Client {
    private final Connection connection;
    private final List<Step> steps = new ArrayList<>();
    private final List<String> shown = new ArrayList<>();
    private Savepoint savepoint;
    private boolean changed;
    private boolean changedAtSavepoint;

    /** H2 has moved on from a snapshot, so what is shown on one is compared only at the commit. */
    private boolean onSnapshot;

    Client(Connection connection) {
      this.connection = connection;
    }

    void advance() throws SQLException {
      if (random.nextInt(8) < steps.size()) {
        commit();
      } else if (random.nextInt(savepoint == null ? 8 : 3) != 0) {
        run(Step.random(random));
      } else if (savepoint == null) {
        savepoint = connection.setSavepoint();
        changedAtSavepoint = changed;
        note(Step.MARK, "count 0");
      } else {
        connection.rollback(savepoint);
        changed = changedAtSavepoint;
        note(Step.ROLL_BACK, "count 0");
      }
    }

    private void run(Step step) throws SQLException {
      int snapshots = store.stats().openSnapshots();
      String outcome = Sql.outcome(connection, step.sql());
      if (outcome.equals(Sql.CONFLICT)) {
        assertThat(onSnapshot).as("a conflict on a snapshot").isFalse();
        conflict();
        return;
      }
      note(step, outcome);
      changed |= step.changedRows(outcome);
      if (!onSnapshot) {
        assertThat(shown).as("%s", steps).isEqualTo(runInH2(steps));
        h2.rollback();
      }
      onSnapshot |= store.stats().openSnapshots() > snapshots;
    }

    private void commit() throws SQLException {
      if (!Sql.commits(connection)) {
        assertThat(changed).as("%s changed rows", steps).isTrue();
        conflict();
        return;
      }
      if (changed) {
        assertThat(shown).as("the commit of %s", steps).isEqualTo(runInH2(steps));
        h2.commit();
        commits++;
      }
      reset();
    }

    private void conflict() throws SQLException {
      assertThat(shown).as("the conflict of %s", steps).isNotEqualTo(runInH2(steps));
      h2.rollback();
      connection.rollback();
      conflicts++;
      reset();
    }

    private void note(Step step, String outcome) {
      steps.add(step);
      shown.add(outcome);
    }

    private void reset() {
      steps.clear();
      shown.clear();
      savepoint = null;
      changed = false;
      onSnapshot = false;
    }
  }
}
