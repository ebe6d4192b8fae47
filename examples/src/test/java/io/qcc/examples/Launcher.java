package io.qcc.examples;

import io.qcc.testing.ChildJvm;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Starts a program that a test has compiled, in a JVM of its own. */
final class Launcher {
  private Launcher() {}

  /** Returns the command. The folder holds the program's classes, and the program works in it. */
  static ProcessBuilder command(Path folder, String mainClass, List<String> arguments) {
    List<String> all = new ArrayList<>(List.of(mainClass));
    all.addAll(arguments);
    List<String> flags = List.of("-XX:TieredStopAtLevel=1", "-Djava.io.tmpdir=" + folder);
    return ChildJvm.command(flags, Launcher.class, all.toArray(String[]::new))
        .directory(folder.toFile());
  }

  public static void main(String[] args) throws Exception {
    // The loader stays open, since the program's threads may outlive its main method.
    ClassLoader loader = new URLClassLoader(new URL[] {Path.of("").toUri().toURL()});
    Method main = loader.loadClass(args[0]).getDeclaredMethod("main", String[].class);
    main.setAccessible(true);
    main.invoke(null, (Object) Arrays.copyOfRange(args, 1, args.length));
  }
}
