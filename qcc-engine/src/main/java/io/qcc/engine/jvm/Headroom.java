package io.qcc.engine.jvm;

/**
 * Makes a stack overflow happen before a step, and not in the middle of it.
 *
 * <p>Any call can overflow the stack, and the JDK's locks and collections do not survive that: a
 * {@code ReentrantLock} can stay held for ever. So a step that uses them first checks that enough
 * stack is left, by recursing that deep. That costs time for each kilobyte, so the fast paths do
 * without, and are written to be safe at each call.
 */
public final class Headroom {
  /** Enough to take and release a lock, or to change one collection. */
  public static final int STEP_KILOBYTES = 2;

  /** Enough for a statement's commit or a checkpoint. */
  public static final int OPERATION_KILOBYTES = 12;

  /**
   * A frame of {@link #descend} takes at least 64 bytes even when it is compiled, since it keeps
   * eight longs across its call.
   */
  private static final int FRAMES_PER_KILOBYTE = 16;

  /**
   * The source of those eight longs. The compiler cannot know that the call leaves the array alone,
   * so it must load them before the call.
   */
  private static final long[] ZEROS = new long[8];

  private Headroom() {}

  /** Throws {@link StackOverflowError} unless this much stack is left. */
  public static void require(int kilobytes) {
    if (descend(kilobytes * FRAMES_PER_KILOBYTE) != 0) {
      throw new AssertionError("The result is used only so that it must be computed");
    }
  }

  private static long descend(int frames) {
    if (frames == 0) {
      return 0;
    }
    long a = ZEROS[0];
    long b = ZEROS[1];
    long c = ZEROS[2];
    long d = ZEROS[3];
    long e = ZEROS[4];
    long f = ZEROS[5];
    long g = ZEROS[6];
    long h = ZEROS[7];
    long below = descend(frames - 1);
    return (((((((below ^ a) + b) ^ c) + d) ^ e) + f) ^ g) + h;
  }
}
