package io.qcc.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The outcome of a program that ran in a JVM of its own, on the tests' class path. */
public record ChildJvm(int exitCode, String out, String err) {
  public static ProcessBuilder command(List<String> flags, Class<?> main, String... args) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    // The child sees as many processors as this JVM was told to, unless its own flags differ.
    ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(flag -> flag.startsWith("-XX:ActiveProcessorCount="))
        .forEach(command::add);
    command.addAll(flags);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    command.addAll(List.of(args));
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().remove("JAVA_TOOL_OPTIONS"); // the JVM would echo it to standard error
    return builder;
  }

  public static ChildJvm run(List<String> flags, Class<?> main, String... args) throws Exception {
    return run(command(flags, main, args));
  }

  public static ChildJvm run(ProcessBuilder command) throws Exception {
    Path out = Files.createTempFile("qcc", ".out");
    Path err = Files.createTempFile("qcc", ".err");
    Process process = command.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
    try {
      return new ChildJvm(process.waitFor(), Files.readString(out), Files.readString(err));
    } finally {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
      Files.delete(out);
      Files.delete(err);
    }
  }

  /** Returns the output of a run that succeeded and wrote nothing to standard error. */
  public String cleanOutput() {
    assertThat(err).as("standard error").isEmpty();
    assertThat(exitCode).as("exit code after %s", out).isZero();
    return out.strip();
  }
}
