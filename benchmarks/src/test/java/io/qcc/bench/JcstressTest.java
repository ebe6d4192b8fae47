package io.qcc.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.qcc.testing.ChildJvm;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.openjdk.jcstress.Main;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.infra.collectors.DiskReadCollector;
import org.openjdk.jcstress.infra.collectors.InProcessCollector;
import org.openjdk.jcstress.infra.collectors.TestResult;
import org.openjdk.jcstress.infra.grading.ReportUtils;
import org.openjdk.jcstress.infra.runners.TestList;

/** Runs jcstress, and reads its results: it exits with 0 even when it has skipped tests. */
@Tag("slow")
class JcstressTest {
  private static final String OPTIONS =
      System.getProperty(
          "qcc.jcstress", "-m quick -sc false -iters 1 -time 200 -jvmArgs -XX:+TieredCompilation");

  @Test
  @Timeout(value = 4, unit = TimeUnit.HOURS)
  void everyRaceRunsAndPassesAndEveryCanaryIsCaught(@TempDir Path folder) throws Exception {
    assumeTrue(Runtime.getRuntime().availableProcessors() > 1, "races need two processors");
    ChildJvm run =
        ChildJvm.run(
            ChildJvm.command(List.of(), Main.class, OPTIONS.split(" ")).directory(folder.toFile()));
    assertThat(run.exitCode()).as(run.out() + run.err()).isZero();

    List<TestResult> results = ReportUtils.mergedByName(read(folder));
    assertThat(results)
        .filteredOn(result -> result.getTotalCount() > 0)
        .extracting(TestResult::getName)
        .isNotEmpty()
        .containsExactlyInAnyOrderElementsOf(TestList.tests());
    for (TestResult result : results) {
      System.out.printf("%,14d trials of %s%n", result.getTotalCount(), result.getName());
      assertThat(result.grading().isPassed).as(result.getName()).isTrue();
      assertThat(isCaught(result))
          .as(result.getName())
          .isEqualTo(result.getName().endsWith("Canary"));
    }
  }

  private static boolean isCaught(TestResult result) {
    return result.grading().gradingResults.values().stream()
        .anyMatch(outcome -> outcome.expect == Expect.ACCEPTABLE_INTERESTING && outcome.count > 0);
  }

  private static Collection<TestResult> read(Path folder) throws Exception {
    InProcessCollector results = new InProcessCollector();
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, "*.bin.gz")) {
      DiskReadCollector reader = new DiskReadCollector(files.iterator().next().toString(), results);
      reader.dump();
      reader.close();
    }
    return results.getTestResults();
  }
}
