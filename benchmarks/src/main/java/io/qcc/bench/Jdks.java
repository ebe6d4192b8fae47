package io.qcc.bench;

import io.qcc.sim.run.Threads;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Optional;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds a JDK for the forks that need virtual threads. */
final class Jdks {
  static final String VARIABLE = "QCC_VIRTUAL_JDK";

  private static final int FIRST_WITH_VIRTUAL_THREADS = 21;
  private static final Pattern FEATURE = Pattern.compile("\"(\\d+)");

  private Jdks() {}

  /** Returns the home that the variable names, or this JDK's, or that of the newest beside it. */
  static Optional<Path> withVirtualThreads() {
    String named = System.getenv(VARIABLE);
    Path own = Path.of(System.getProperty("java.home"));
    if (named != null) {
      return Optional.of(Path.of(named)).filter(Jdks::hasVirtualThreads);
    } else if (Threads.virtual().isPresent()) {
      return Optional.of(own);
    }
    try (Stream<Path> beside = Files.list(own.resolve(".."))) {
      return beside.filter(Jdks::hasVirtualThreads).max(Comparator.comparingInt(Jdks::version));
    } catch (IOException unreadable) {
      return Optional.empty();
    }
  }

  private static boolean hasVirtualThreads(Path home) {
    return version(home) >= FIRST_WITH_VIRTUAL_THREADS;
  }

  /** Returns 0 for a folder that is no JDK. */
  private static int version(Path home) {
    Properties release = new Properties();
    try (Reader file = Files.newBufferedReader(home.resolve("release"))) {
      release.load(file);
    } catch (IOException noJdk) {
      return 0;
    }
    Matcher feature = FEATURE.matcher(release.getProperty("JAVA_VERSION", ""));
    return feature.lookingAt() ? Integer.parseInt(feature.group(1)) : 0;
  }
}
