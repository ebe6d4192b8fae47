package io.qcc.sim.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.qcc.testing.ChildJvm;
import io.qcc.testing.Eventually;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;

/** Runs a program on a real pseudo-terminal, which the {@code script} of util-linux provides. */
final class PseudoTerminal implements AutoCloseable {
  /** A program that was started in the background would otherwise go on ignoring Ctrl-C. */
  private static final String HEED_INTERRUPTS = "env --default-signal=INT";

  private final Process process;
  private final Path screen;

  /** All output before this offset has been expected already. */
  private int seen;

  PseudoTerminal(ProcessBuilder program, Path screen) throws IOException {
    String command =
        program.command().stream()
            .map(word -> "'" + word.replace("'", "'\\''") + "'")
            .collect(Collectors.joining(" "));
    String sized = "stty cols 200 rows 50; exec " + HEED_INTERRUPTS + " " + command;
    program.environment().put("SHELL", "/bin/sh");
    this.screen = screen;
    this.process =
        program
            .command("script", "-qefc", sized, "/dev/null")
            .redirectErrorStream(true)
            .redirectOutput(screen.toFile())
            .start();
  }

  static boolean isAvailable() throws Exception {
    String probe = "script --version | grep -q util-linux && " + HEED_INTERRUPTS + " true";
    return Files.exists(Path.of("/bin/sh"))
        && ChildJvm.run(new ProcessBuilder("/bin/sh", "-c", probe)).exitCode() == 0;
  }

  PseudoTerminal type(String keys) throws IOException {
    process.getOutputStream().write(keys.getBytes(UTF_8));
    process.getOutputStream().flush();
    return this;
  }

  /** Waits for each of some texts in ASCII, one after another. */
  PseudoTerminal expect(String... texts) {
    for (String text : texts) {
      try {
        Eventually.until("the terminal shows " + text, () -> shows(text));
      } catch (AssertionError e) {
        throw new AssertionError(e.getMessage() + " after: " + output().substring(seen), e);
      }
      seen = output().indexOf(text, seen) + text.length();
    }
    return this;
  }

  /** Returns whether a text has come since the last one that was expected. */
  private boolean shows(String text) {
    return output().indexOf(text, seen) >= 0;
  }

  /** Returns all output so far, with a character for each byte. */
  String output() {
    try {
      return Files.readString(screen, ISO_8859_1);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  int exitCode() throws InterruptedException {
    return process.waitFor();
  }

  @Override
  public void close() {
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.destroyForcibly();
  }
}
