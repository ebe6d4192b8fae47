package io.qcc.store;

import io.qcc.engine.jvm.Headroom;
import java.lang.ref.Cleaner;

/** Gives something back when it is released, or else when its owner is collected. Thread-safe. */
final class Lease {
  /** Its thread ends once this class has been unloaded. */
  private static final Cleaner ABANDONED = Cleaner.create();

  private final Cleaner.Cleanable release;

  /** If it throws, it has run the action. That must not refer to the owner. */
  Lease(Object owner, Runnable giveBack) {
    try {
      this.release = ABANDONED.register(owner, giveBack);
    } catch (Error e) {
      giveBack.run();
      throw e;
    }
  }

  /** It may be repeated, even after it has overflowed the stack. */
  void release() {
    Headroom.require(2 * Headroom.STEP_KILOBYTES); // The cleaner tries only once.
    release.clean();
  }
}
