package io.qcc.store.sql.parse;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.Jazzer;
import io.qcc.store.Query;
import io.qcc.store.Result;
import io.qcc.store.Rows;
import io.qcc.store.Store;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.failure.SqlFailure;
import io.qcc.store.failure.StoreFailedException;
import io.qcc.testing.ChildJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Whatever the text, it gives a tree or a refusal, and a store gives a result or an SQLSTATE. */
@Tag("slow")
class SqlFuzzTest {
  private static final Path CORPUS = Path.of("src/test/resources/sql");

  @TempDir Path folder;

  @Test
  @Timeout(value = 60, unit = TimeUnit.MINUTES)
  void theParserGivesATreeOrARefusal() throws Exception {
    fuzz(Parsing.class, 10_000);
  }

  @Test
  @Timeout(value = 60, unit = TimeUnit.MINUTES)
  void aStoreGivesAResultOrAnSqlState() throws Exception {
    fuzz(Executing.class, 2500);
  }

  private void fuzz(Class<?> target, long runsPerRound) throws Exception {
    Path seeds = Files.createDirectory(folder.resolve("seeds"));
    List<String> statements = statementsOfTheCorpus();
    for (int i = 0; i < statements.size(); i++) {
      Files.writeString(seeds.resolve("seed" + i), statements.get(i));
    }
    ProcessBuilder jazzer =
        ChildJvm.command(
            List.of("-Xmx512m", "-XX:TieredStopAtLevel=1"),
            Jazzer.class,
            "--target_class=" + target.getName(),
            "--instrumentation_includes=io.qcc.store.sql.**",
            "-seed=1",
            "-max_len=1024",
            "-timeout=60",
            "-runs=" + runsPerRound * Integer.getInteger("qcc.tortureRounds", 1),
            seeds.toString());
    ChildJvm run = ChildJvm.run(jazzer.directory(folder.toFile()));
    assertThat(run.exitCode()).as(run.err()).isZero();
    assertThat(run.err()).containsPattern("DONE +cov: \\d{3}");
  }

  /** A statement is what follows a record's first line and its parameters, up to its dashes. */
  private static List<String> statementsOfTheCorpus() throws IOException {
    Pattern record =
        Pattern.compile(
            "(?m)^(?:statement|query|change|refused).*\\R(?:\\? .*\\R)*((?:(?!----).+\\R)+)");
    List<String> statements = new ArrayList<>();
    try (Stream<Path> all = Files.list(CORPUS)) {
      for (Path file : all.filter(each -> each.toString().endsWith(".test")).sorted().toList()) {
        record
            .matcher(Files.readString(file))
            .results()
            .forEach(found -> statements.add(found.group(1)));
      }
    }
    assertThat(statements).hasSizeGreaterThan(1000);
    return statements;
  }

  public static final class Parsing {
    public static void fuzzerTestOneInput(byte[] bytes) {
      String sql = new String(bytes, UTF_8);
      Parser.outline(sql);
      try {
        Parser.parseStored(sql);
      } catch (InvalidRequestException refused) {
        assertThat(refused.getMessage()).contains(", at line ").hasSizeLessThan(400);
      }
    }
  }

  public static final class Executing {
    public static void fuzzerTestOneInput(byte[] bytes) {
      String sql = new String(bytes, UTF_8);
      Query query = Query.of(sql).timeout(Duration.ofSeconds(2));
      try (Store store = Store.inMemory()) {
        store.execute("create table d (k integer primary key, n varchar)");
        store.execute("create table t (a integer references d, b double, s varchar, day date)");
        store.execute(
            "create table b (id integer generated always as identity,"
                + " at timestamp default now(), day date not null default today() check (day <= at))");
        store.execute("insert into d values (1, 'one'), (2, null)");
        store.execute("insert into t values (1, 1.5, 'ab', '2024-01-02'), (null, null, '', null)");
        store.execute("create table u (id uuid primary key, at timestamptz, content bytes unique)");
        Rows some =
            Rows.create()
                .whole(store.table("t"))
                .append(store.table("b"))
                .readPrefix(store.table("u"))
                .write(store.table("d"), 1);
        // A body's statement has no time-out, so it is tried only once it has been seen to end.
        if (answers(() -> read(store.execute(query.memory(16 << 20))))) {
          answers(() -> store.run(some, txn -> read(txn.execute(sql))));
        }
      }
    }

    private static void read(Result result) {
      try (result) {
        result.forEach(row -> assertThat(row).hasSameSizeAs(result.columns()));
      }
    }

    /** Returns false for a refusal, and throws any other failure. */
    private static boolean answers(Runnable statement) {
      try {
        statement.run();
        return true;
      } catch (RuntimeException failure) {
        if (!(failure instanceof SqlFailure) || failure instanceof StoreFailedException) {
          throw failure;
        }
        return false;
      }
    }
  }
}
