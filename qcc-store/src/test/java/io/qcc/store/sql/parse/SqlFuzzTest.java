package io.qcc.store.sql.parse;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.Jazzer;
import io.qcc.store.Query;
import io.qcc.store.Result;
import io.qcc.store.Store;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.failure.SqlFailure;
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
      Query query = Query.of(new String(bytes, UTF_8)).timeout(Duration.ofSeconds(2));
      try (Store store = Store.inMemory()) {
        store.execute("create table d (k integer primary key, n varchar)");
        store.execute("create table t (a integer references d, b double, s varchar, day date)");
        store.execute(
            "create table b (id integer generated always as identity,"
                + " at timestamp default now(), day date not null default today() check (day <= at))");
        store.execute("insert into d values (1, 'one'), (2, null)");
        store.execute("insert into t values (1, 1.5, 'ab', '2024-01-02'), (null, null, '', null)");
        try (Result result = store.execute(query.memory(16 << 20))) {
          result.forEach(row -> assertThat(row).hasSameSizeAs(result.columns()));
        } catch (RuntimeException failure) {
          if (!(failure instanceof SqlFailure)) {
            throw failure;
          }
        }
      }
    }
  }
}
