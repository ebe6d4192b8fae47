package io.qcc.store.sql.logic;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.JarURLConnection;
import java.net.URL;
import java.sql.SQLException;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/**
 * A sample of each file of SQLite's sqllogictest corpus, with DuckDB as the judge. All statements
 * run, and about as many queries of a file as the property {@code qcc.logicQueries} says.
 */
class SqlLogicTest {
  private static final long SEED = Long.getLong("qcc.logicSeed", 1);

  private final Tally tally = new Tally();

  @Test
  @Timeout(value = 1, unit = TimeUnit.HOURS)
  @EnabledIfSystemProperty(named = "qcc.logicQueries", matches = "\\d+")
  void answersWhatDuckDbAnswers() throws IOException, SQLException {
    try (JarFile corpus = corpus()) {
      List<JarEntry> files =
          corpus.stream().filter(each -> each.getName().endsWith(".test")).toList();
      assertThat(files).hasSizeGreaterThan(600);
      for (JarEntry file : files) {
        try (BufferedReader lines =
            new BufferedReader(new InputStreamReader(corpus.getInputStream(file), UTF_8))) {
          sample(file.getName(), LogicFile.read(lines));
        }
      }
    }
    String summary = "Seed " + SEED + ": " + tally;
    System.out.println(summary);
    assertThat(tally.details(Tally.WRONG)).as(summary).isEmpty();
    assertThat(tally.count(Tally.REFUSED))
        .as("%s, such as %s", summary, tally.details(Tally.REFUSED).stream().limit(20).toList())
        .isLessThan(tally.judged() / 50);
  }

  @Test
  void tellsTheOutcomesApart() throws SQLException {
    try (LogicRun run = new LogicRun("made up", tally)) {
      for (String query :
          List.of("SELECT 1", "SELECT nothing", "SELECT [1]", "SELECT CAST(0.1 AS REAL) * 3e0")) {
        run.query(new LogicFile.Entry(query, true, false));
      }
      // This difference is stated too, but the corpus has no need of it.
      run.query(new LogicFile.Entry("SELECT (2, NULL) = (2, 3)", true, false));
    }
    assertThat(tally)
        .hasToString("{REAL_IS_DOUBLE=1, refused=1, refused by DuckDB=1, same=1, wrong=1}");
  }

  private void sample(String file, List<LogicFile.Entry> entries) throws SQLException {
    SplittableRandom random = new SplittableRandom(SEED * 31 + file.hashCode());
    long queries = entries.stream().filter(LogicFile.Entry::query).count();
    int wanted = Integer.getInteger("qcc.logicQueries");
    try (LogicRun run = new LogicRun(file, tally)) {
      for (LogicFile.Entry entry : entries) {
        if (!entry.query()) {
          run.statement(entry.sql());
        } else if (random.nextLong(queries) < wanted) {
          run.query(entry);
        }
      }
    }
  }

  private static JarFile corpus() throws IOException {
    URL first = ClassLoader.getSystemResource("test/select1.test");
    assertThat(first).as("the corpus, which the profile named long brings").isNotNull();
    JarURLConnection jar = (JarURLConnection) first.openConnection();
    jar.setUseCaches(false);
    return jar.getJarFile();
  }
}
