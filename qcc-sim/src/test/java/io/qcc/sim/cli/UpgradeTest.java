package io.qcc.sim.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The manual's steps for upgrading a store say which commands change its format. */
class UpgradeTest {
  private static final Path RELEASED =
      Path.of("../qcc-store/src/test/resources/format-1-stores/killed.zip");

  @TempDir Path folder;

  @Test
  void readingLeavesTheOldFormatAndATransactionOrABackupHasTheNew() throws IOException {
    Path db = folder.resolve("db");
    Path copy = folder.resolve("copy");
    Zips.unzip(RELEASED, db);

    Cli.fed("", "check", "" + db).cleanOutput();
    String rows = rowsOf(db);
    Cli.fed("", "backup", "" + db, "" + copy).cleanOutput();
    assertThat(formatOf(db)).isEqualTo(1);
    assertThat(formatOf(copy)).isGreaterThan(1);

    Cli.fed("", "query", "" + db, "begin; commit").cleanOutput();
    assertThat(formatOf(db)).isGreaterThan(1);
    assertThat(rowsOf(db)).isEqualTo(rows).isEqualTo(rowsOf(copy));
  }

  private static String rowsOf(Path db) {
    return Cli.fed("", "query", "" + db, "select * from sale order by id").cleanOutput();
  }

  /** The version follows the four bytes that mark the file, with its lowest byte first. */
  private static int formatOf(Path db) throws IOException {
    return Files.readAllBytes(db.resolve("qcc.checkpoint"))[4];
  }
}
