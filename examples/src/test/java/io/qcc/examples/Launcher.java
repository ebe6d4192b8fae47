package io.qcc.examples;

import io.qcc.testing.ChildJvm;
import java.io.IOException;
import java.io.PrintStream;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Runs programs that a test has compiled, one after another. They share a child JVM, since starting
 * one takes longer than they do, and they work in the folder that holds their classes.
 */
final class Launcher {
  private Launcher() {}

  static ChildJvm run(Path folder, List<String> mainClasses) throws Exception {
    List<String> flags = List.of("-Djava.io.tmpdir=" + folder);
    return ChildJvm.run(
        ChildJvm.command(flags, Launcher.class, mainClasses.toArray(String[]::new))
            .directory(folder.toFile()));
  }

  /** Returns what a program has printed, with the stack trace of its failure if it had one. */
  static String outputOf(Path folder, String mainClass) throws IOException {
    return Files.readString(folder.resolve(mainClass + ".out"));
  }

  public static void main(String[] mainClasses) throws IOException {
    try (URLClassLoader loader = new URLClassLoader(new URL[] {Path.of("").toUri().toURL()})) {
      for (String mainClass : mainClasses) {
        try (PrintStream out = new PrintStream(mainClass + ".out", StandardCharsets.UTF_8)) {
          System.setOut(out);
          try {
            Method main = loader.loadClass(mainClass).getDeclaredMethod("main", String[].class);
            main.setAccessible(true);
            main.invoke(null, (Object) new String[0]);
          } catch (ReflectiveOperationException failure) {
            failure.printStackTrace(out);
          }
        }
      }
    }
  }
}
