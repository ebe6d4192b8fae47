package io.qcc.bench;

import io.qcc.bench.compare.Comparison;
import io.qcc.bench.compare.ProgramContender;
import io.qcc.bench.compare.Release;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** The longest pause of a commit as a table grows, beside that of an earlier release. */
final class GrowthSuite {
  private static final double TARGET = 10;

  private GrowthSuite() {}

  static List<Comparison> comparisons(Release release, int rows) {
    String own = System.getProperty("java.class.path");
    String work =
        String.format(
            Locale.ROOT,
            "the longest commit as a table grows to %,d random keys, less the collector's pauses,"
                + " as commits of that length a second",
            rows);
    return List.of(
        new Comparison("release-longest-pause", work, growing("QCC", own, rows))
            .against(
                growing("the earlier release", release.jar() + File.pathSeparator + own, rows),
                TARGET));
  }

  /** All of this collector's time is pauses, and with a touched heap no commit waits for memory. */
  private static ProgramContender growing(String name, String classPath, int rows) {
    return new ProgramContender(
        name,
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:+UseParallelGC",
            "-XX:+AlwaysPreTouch",
            "-Xms4g",
            "-Xmx4g",
            "-cp",
            classPath,
            GrowingTable.class.getName(),
            Integer.toString(rows)),
        Pattern.compile("slowest commits a second: ([\\d.E]+)"),
        1);
  }
}
