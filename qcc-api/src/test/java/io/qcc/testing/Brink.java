package io.qcc.testing;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * A thread that runs work with almost no stack left, and lives on afterwards as a pool's does.
 * Raising the frames that are left from zero makes the stack overflow at one call of the work after
 * another.
 */
public final class Brink implements AutoCloseable {
  /** The work must have succeeded this often in a row before a sweep ends. */
  private static final int SUCCESSES = 20;

  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(
          work -> {
            Thread small = new Thread(null, work, "brink", 256 << 10);
            small.setDaemon(true);
            return small;
          });

  // Confined to the thread.
  private int framesToUnwind;
  private Throwable thrown;

  /**
   * Tries ever more frames, until the work has room.
   *
   * @return how many attempts failed
   */
  public static int sweep(Attempt attempt) throws Exception {
    int failed = 0;
    for (int frames = 0, inARow = 0; inARow < SUCCESSES; frames++) {
      boolean succeeded = attempt.succeedsWith(frames);
      inARow = succeeded ? inARow + 1 : 0;
      failed += succeeded ? 0 : 1;
    }
    return failed;
  }

  /**
   * Starts the work with this many frames of stack left. The future gives what it threw, or null.
   */
  public CompletableFuture<Throwable> start(int framesLeft, Runnable work) {
    return CompletableFuture.supplyAsync(
        () -> {
          framesToUnwind = framesLeft;
          descend(work);
          if (framesToUnwind >= 0) {
            throw new AssertionError("The work fails even with the whole stack");
          }
          return thrown;
        },
        thread);
  }

  public Throwable run(int framesLeft, Runnable work) {
    return start(framesLeft, work).join();
  }

  /** Runs work on the same thread, with all its stack. */
  public void runAtEase(Runnable work) {
    CompletableFuture.runAsync(work, thread).join();
  }

  @Override
  public void close() {
    thread.shutdown();
  }

  private void descend(Runnable work) {
    try {
      descend(work);
    } catch (StackOverflowError expected) {
      thrown = expected;
    }
    if (framesToUnwind-- == 0) {
      try {
        work.run();
        thrown = null;
      } catch (Throwable failure) {
        thrown = failure;
      }
    }
  }

  public interface Attempt {
    boolean succeedsWith(int framesLeft) throws Exception;
  }
}
