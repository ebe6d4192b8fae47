package io.qcc.store;

import io.qcc.engine.jvm.Headroom;
import java.lang.ref.Cleaner;

/** Keeps pages until it is released, or its owner is collected. Thread-safe. */
final class SnapshotLease {
  /** Its thread ends once this class has been unloaded. */
  private static final Cleaner ABANDONED = Cleaner.create();

  private final Cleaner.Cleanable release;

  SnapshotLease(Object owner, Runnable release) {
    this.release = ABANDONED.register(owner, release);
  }

  /** It may be repeated, even after it has overflowed the stack. */
  void release() {
    Headroom.require(2 * Headroom.STEP_KILOBYTES); // the release is tried only once
    release.clean();
  }
}
