package io.qcc.sim.run;

import java.util.Optional;
import java.util.concurrent.ThreadFactory;

/** The kinds of thread that workers run on. Neither keeps the JVM alive. */
public final class Threads {
  private static final int FIRST_WITH_VIRTUAL_THREADS = 21;

  private Threads() {}

  public static ThreadFactory platform() {
    return task -> {
      Thread thread = new Thread(task);
      thread.setDaemon(true);
      return thread;
    };
  }

  /**
   * Returns a factory of virtual threads, or nothing before Java 21. It uses reflection, since this
   * is compiled for Java 17.
   */
  public static Optional<ThreadFactory> virtual() {
    if (Runtime.version().feature() < FIRST_WITH_VIRTUAL_THREADS) {
      return Optional.empty();
    }
    try {
      Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
      Object factory =
          Class.forName("java.lang.Thread$Builder").getMethod("factory").invoke(builder);
      return Optional.of((ThreadFactory) factory);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("This JDK's virtual threads cannot be reached", e);
    }
  }
}
