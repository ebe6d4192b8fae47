package io.qcc.store;

import io.qcc.engine.jvm.Headroom;
import io.qcc.store.core.PinnedSnapshot;
import java.lang.ref.Cleaner;

/** Closes a snapshot when it is released, or else when its owner is collected. Thread-safe. */
final class SnapshotLease {
  /** Its thread ends once this class has been unloaded. */
  private static final Cleaner ABANDONED = Cleaner.create();

  private final Cleaner.Cleanable release;

  /** Takes over the snapshot, even if it throws. */
  SnapshotLease(Object owner, PinnedSnapshot snapshot) {
    try {
      this.release = ABANDONED.register(owner, snapshot::close);
    } catch (Error e) {
      snapshot.close();
      throw e;
    }
  }

  /** It may be repeated, even after it has overflowed the stack. */
  void release() {
    Headroom.require(2 * Headroom.STEP_KILOBYTES); // The cleaner tries only once.
    release.clean();
  }
}
