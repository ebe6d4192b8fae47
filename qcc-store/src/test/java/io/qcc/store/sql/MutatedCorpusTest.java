package io.qcc.store.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.OrderAudit;
import io.qcc.store.Result;
import io.qcc.store.Rows;
import io.qcc.store.SimulatedDisk;
import io.qcc.store.SimulatedStore;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.failure.SqlFailure;
import io.qcc.store.failure.StoreFailedException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Fuzzes each statement of a file of the corpus on the tables that it was written for. A mutant
 * gives a result or an SQLSTATE, and does the same inside a body. If it is refused it has changed
 * nothing, and if not, its store still works and reopens as it was.
 */
@Tag("slow")
class MutatedCorpusTest {
  private static final int MUTANTS = 4 * Integer.getInteger("qcc.tortureRounds", 3);
  private static final int LONGEST = 1_000;
  private static final int FOLLOWERS = 3;
  private static final SimulatedStore SETTINGS = new SimulatedStore(1 << 24, 1 << 20, false);

  private static final Pattern FOR_BODIES = Pattern.compile("(?is)(select|insert|update|delete).*");

  /** Two runs may rightly differ if the statement or a default has one of these words. */
  private static final Pattern UNSETTLED =
      Pattern.compile("(?i)now|today|current_|limit|offset|fetch");

  private final SimulatedDisk disk = new SimulatedDisk();
  private int accepted;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "alter-columns",
        "alter-constraints",
        "alter-renames",
        "create-as",
        "constraints",
        "changes",
        "upserts",
        "returning",
        "indexes",
        "views",
        "bytes",
        "instants",
        "uuids"
      })
  @Timeout(3600)
  void aMutantGivesAResultOrAnSqlState(String file) throws IOException {
    List<Script.Step> steps =
        Script.parse(file, Files.readAllLines(Path.of("src/test/resources/sql", file + ".test")));
    Mutator mutator =
        new Mutator(
            steps.stream().map(Script.Step::sql).filter(sql -> sql.length() < LONGEST).toList(),
            new SplittableRandom(file.hashCode()));
    try (Store store = SETTINGS.open(disk)) {
      for (int i = 0; i < steps.size(); i++) {
        Script.Step step = steps.get(i);
        if (!step.sql().isEmpty() && step.sql().length() < LONGEST) {
          fuzz(step, mutator, steps.subList(i, Math.min(steps.size(), i + 1 + FOLLOWERS)));
        }
        run(store, step);
      }
    }
    assertThat(accepted).as("the mutants that ran").isGreaterThan(MUTANTS);
  }

  /** Runs mutants on a copy of the store, and takes a new copy whenever one has changed it. */
  private void fuzz(Script.Step step, Mutator mutator, List<Script.Step> followers) {
    for (int left = MUTANTS; left > 0; ) {
      SimulatedDisk copy = disk.copy();
      String mutant = "";
      try (Store store = SETTINGS.open(copy)) {
        List<Object> before = stateOf(store);
        boolean changed = false;
        for (; left > 0 && !changed; left--) {
          mutant = mutator.mutate(step.sql());
          changed = changes(store, before, mutant, parametersOf(step));
        }
        if (changed) {
          followers.forEach(each -> run(store, each));
          OrderAudit.check(store);
          try (Store reopened = SETTINGS.open(copy.copy())) {
            assertThat(stateOf(reopened)).as("the reopened store").isEqualTo(stateOf(store));
          }
        }
      } catch (IOException | RuntimeException | AssertionError e) {
        throw new AssertionError(step.place() + ", as: " + mutant, e);
      }
    }
  }

  private boolean changes(Store store, List<Object> before, String sql, Object[] parameters)
      throws IOException {
    Optional<List<String>> answer = attempt(() -> linesOf(store.execute(sql, parameters)));
    List<Object> after = stateOf(store);
    accepted += answer.isPresent() ? 1 : 0;
    if (answer.isEmpty()) {
      assertThat(after).as("the store after a refusal").isEqualTo(before);
    }
    boolean changed = !after.equals(before);
    if (changed && FOR_BODIES.matcher(sql).matches()) {
      try (Store other = SETTINGS.open(disk.copy())) {
        requireSameInBody(other, sql, parameters, answer, after);
      }
    } else if (FOR_BODIES.matcher(sql).matches()) {
      requireSameInBody(store, sql, parameters, answer, after);
    }
    return changed;
  }

  private static void requireSameInBody(
      Store store, String sql, Object[] values, Optional<List<String>> answer, List<Object> after) {
    Rows all = Rows.create();
    store.tables().forEach(all::whole);
    Optional<List<String>> inBody =
        attempt(() -> store.call(all, txn -> linesOf(txn.execute(sql, values))));
    if (!UNSETTLED.matcher(sql + after).find()) {
      assertThat(inBody).as("the answer in a body").isEqualTo(answer);
      assertThat(stateOf(store)).as("the store after a body").isEqualTo(after);
    }
  }

  private static void run(Store store, Script.Step step) {
    if (!step.sql().isEmpty()) {
      attempt(() -> linesOf(store.execute(step.sql(), parametersOf(step))));
    }
  }

  /** Returns nothing for a refusal, and throws any other failure. */
  private static Optional<List<String>> attempt(Supplier<List<String>> statement) {
    try {
      return Optional.of(statement.get());
    } catch (RuntimeException failure) {
      if (!(failure instanceof SqlFailure) || failure instanceof StoreFailedException) {
        throw failure;
      }
      return Optional.empty();
    }
  }

  private static List<Object> stateOf(Store store) {
    try (Snapshot snapshot = store.snapshot()) {
      List<Object> state = new ArrayList<>(List.of(snapshot.digest()));
      state.add(linesOf(snapshot.query("SHOW TABLES")));
      for (Table table : store.tables()) {
        state.add(table.schema());
        state.add(
            linesOf(snapshot.query("DESCRIBE \"" + table.name().replace("\"", "\"\"") + "\"")));
      }
      return state;
    }
  }

  private static List<String> linesOf(Result result) {
    try (result) {
      return ScriptRunner.lines(result, true).stream().sorted().toList();
    }
  }

  private static Object[] parametersOf(Script.Step step) {
    return step.parameters().stream().map(ScriptRunner::parameter).toArray();
  }
}
