package io.qcc.sim.cli;

import java.lang.reflect.Field;
import java.util.logging.LogManager;

/**
 * Keeps the notices of Ratis's libraries off standard error, since a user of the command can do
 * nothing about them. These are settings of the whole JVM, so no library of QCC makes them.
 */
final class RatisNoise {
  private static final int FIRST_THAT_WARNS_OF_UNSAFE = 24;

  private RatisNoise() {}

  /** Call it before the first use of a cluster. */
  static void silence() {
    // SLF4J would say that it has no provider, and gRPC would log each refused connection.
    System.getProperties().putIfAbsent("slf4j.internal.verbosity", "ERROR");
    if (System.getProperty("java.util.logging.config.file") == null) {
      LogManager.getLogManager().reset();
    }
    if (Runtime.version().feature() >= FIRST_THAT_WARNS_OF_UNSAFE) {
      markUnsafeAsReported();
    }
  }

  /**
   * Protobuf and Netty use {@code sun.misc.Unsafe}. The JVM's flag that allows this has no
   * counterpart in a manifest, and {@code java -jar qcc.jar} must need no flag.
   */
  private static void markUnsafeAsReported() {
    try {
      Field warned = Class.forName("sun.misc.Unsafe").getDeclaredField("memoryAccessWarned");
      warned.setAccessible(true);
      warned.setBoolean(null, true);
    } catch (ReflectiveOperationException | RuntimeException otherJdk) {
      // That JDK prints its warning, and all else works.
    }
  }
}
