package io.qcc.store;

import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.core.Recovery;
import io.qcc.store.core.Settings;
import java.io.IOException;

/**
 * Does on a {@link SimulatedDisk} what the exported API does on a folder, and allows smaller sizes
 * than {@link Store.Builder}. The crash tests reach the store's internals only through this.
 */
public record SimulatedStore(long memoryBytes, long logBytes, boolean relaxed) {
  public Store open(SimulatedDisk disk) throws IOException {
    return Store.open(disk, new Settings(memoryBytes, logBytes, relaxed), false);
  }

  public static void check(SimulatedDisk disk) throws IOException {
    Recovery.check(disk);
  }

  public static void backUp(Store store, SimulatedDisk target) throws IOException {
    try (PinnedSnapshot cut = store.database.snapshot()) {
      Recovery.backUp(cut, target);
    }
  }
}
