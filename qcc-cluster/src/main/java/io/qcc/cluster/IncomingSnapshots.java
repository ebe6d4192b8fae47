package io.qcc.cluster;

import java.io.IOException;
import java.nio.file.Path;

/**
 * The folder in which Ratis receives snapshots, each transfer in a folder of its own. Ratis never
 * deletes one that has broken off.
 *
 * <p>A transfer is not judged by its age, nor by a later one: Ratis could go on with one that had
 * lost its first files, and install it. It is deleted only once Ratis would refuse the rest of it.
 */
record IncomingSnapshots(Path folder) {
  /** Deletes every transfer. Ratis must not be receiving yet. */
  void clear() throws IOException {
    for (Path transfer : Folders.list(folder)) {
      Folders.delete(transfer);
    }
  }

  /** Ratis does not force the files that it receives, though it drops its log for them. */
  void force() throws IOException {
    Folders.forceAll(folder);
  }

  /** Deletes the transfers of snapshots that the node has got past. */
  void sweep(long appliedPosition) throws IOException {
    for (Path transfer : Folders.list(folder)) {
      if (isPassed(transfer, appliedPosition)) {
        Folders.delete(transfer);
      }
    }
  }

  private static boolean isPassed(Path transfer, long appliedPosition) throws IOException {
    return SnapshotFolder.snapshotsIn(transfer).stream()
        .anyMatch(snapshot -> SnapshotFolder.positionOf(snapshot) <= appliedPosition);
  }
}
