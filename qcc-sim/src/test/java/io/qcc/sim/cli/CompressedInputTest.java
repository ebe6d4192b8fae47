package io.qcc.sim.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.engine.Qcc;
import io.qcc.testing.ChildJvm;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.FutureTask;
import java.util.stream.Collectors;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The commands read all of a gzip file of two members, or refuse it. */
class CompressedInputTest {
  private static final int ROWS_EACH = 100;

  @TempDir Path folder;

  @Test
  void aCutInTheSecondHeaderIsRefused() throws IOException {
    Path file = Files.write(folder.resolve("t.csv.gz"), member("key\n"));
    Files.write(file, Arrays.copyOf(member(""), 6), StandardOpenOption.APPEND);

    run("load", folder.resolve("db"), file).assertRefused(1, "t.csv.gz", "ends too early");
    run("replay", file, "--write=key").assertRefused(1, "t.csv.gz", "ends too early");
    assertThat(folder.resolve("db")).doesNotExist();
  }

  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "it has no mkfifo")
  void aPipeThatPausesBetweenMembersIsReadToItsEnd() throws Exception {
    Path pipe = folder.resolve("pipe");
    ChildJvm.run(new ProcessBuilder("mkfifo", pipe.toString())).cleanOutput();
    FutureTask<Cli> replay = new FutureTask<>(() -> run("replay", pipe, "--write=key", "--json"));
    new Thread(replay).start();

    try (OutputStream out = Files.newOutputStream(pipe)) {
      out.write(member("key\n"));
      Thread.sleep(300); // the reader finds the pipe empty
      out.write(member(""));
    }

    assertThat(replay.get().json().get("transactions").getAsInt()).isEqualTo(2 * ROWS_EACH);
  }

  private static Cli run(Object... args) {
    return Cli.run(
        Qcc::create, false, Arrays.stream(args).map(Object::toString).toArray(String[]::new));
  }

  private static byte[] member(String header) throws IOException {
    ByteArrayOutputStream zipped = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(zipped)) {
      String rows =
          new Random(1).ints(ROWS_EACH).mapToObj(key -> key + "\n").collect(Collectors.joining());
      out.write((header + rows).getBytes(UTF_8));
    }
    return zipped.toByteArray();
  }
}
