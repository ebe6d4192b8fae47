package io.qcc.testing;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Assumptions;

/** Runs a program that may not write a folder, as if that were on a read-only mount. */
public final class ReadOnlyFolder {
  private static final Path SETPRIV = Path.of("/usr/bin/setpriv");

  private ReadOnlyFolder() {}

  public static ChildJvm runOn(Path folder, ProcessBuilder program) throws Exception {
    setWritable(folder, false);
    try {
      if (Files.isWritable(folder)) {
        // Root may write anything, unless it gives up the right to.
        Assumptions.assumeTrue(Files.isExecutable(SETPRIV), "Permissions do not bind this user");
        program
            .command()
            .addAll(
                0,
                List.of("" + SETPRIV, "--bounding-set=-dac_override", "--inh-caps=-dac_override"));
      }
      return ChildJvm.run(program);
    } finally {
      setWritable(folder, true);
    }
  }

  private static void setWritable(Path folder, boolean writable) {
    for (File file : folder.toFile().listFiles()) {
      file.setWritable(writable, writable);
    }
    folder.toFile().setWritable(writable, writable);
  }
}
