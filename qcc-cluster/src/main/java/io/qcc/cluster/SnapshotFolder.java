package io.qcc.cluster;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.storage.FileInfo;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.statemachine.SnapshotInfo;
import org.apache.ratis.statemachine.SnapshotRetentionPolicy;
import org.apache.ratis.statemachine.StateMachineStorage;
import org.apache.ratis.statemachine.impl.FileListSnapshotInfo;
import org.jspecify.annotations.Nullable;

/**
 * The snapshots that Ratis sends to other nodes, and purges its log behind. Each is a backup of the
 * store in a folder named {@code TERM_POSITION}, which gets that name only when whole. Thread-safe.
 *
 * <p>Ratis installs a snapshot by a rename that it does not force, and then drops the old snapshots
 * and its log. So the old ones are {@linkplain #setAside set aside} first, and the rename is forced
 * when Ratis next asks for the latest, which it does on the same thread before it deletes any log
 * or replies. A loss of power thus leaves the old snapshots with their log, or the new one.
 */
final class SnapshotFolder implements StateMachineStorage {
  private static final Pattern NAME = Pattern.compile("([0-9]+)_([0-9]+)");

  /** The one before the latest is kept, since it may be on its way to another node. */
  private static final int KEPT = 2;

  private final Path folder;
  private final Path root;
  private final Path aside;
  private volatile @Nullable SnapshotInfo latest;

  /** Whether the old snapshots are aside. It is written under this object's lock. */
  private volatile boolean isReplacing;

  SnapshotFolder(RaftStorage storage) {
    root = storage.getStorageDir().getRoot().toPath();
    folder = storage.getStorageDir().getStateMachineDir().toPath();
    aside = root.resolve("replaced");
  }

  /** Undoes or ends an installation that a crash has cut short. */
  @Override
  public void init(RaftStorage storage) throws IOException {
    if (Files.exists(aside) && snapshotsIn(folder).isEmpty()) {
      Folders.delete(folder);
      Folders.publish(aside, folder);
    }
    Files.createDirectories(folder);
    dropReplaced();
    reload();
  }

  @Override
  public @Nullable SnapshotInfo getLatestSnapshot() {
    if (isReplacing) {
      try {
        endReplacing();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return latest;
  }

  @Override
  public void format() {}

  /** Old snapshots are deleted by {@link #add}, which cannot race with an installation. */
  @Override
  public void cleanupOldSnapshots(SnapshotRetentionPolicy policy) {}

  long position() {
    SnapshotInfo snapshot = latest;
    return snapshot == null ? -1 : snapshot.getIndex();
  }

  long bytes() {
    return files().stream().mapToLong(FileInfo::getFileSize).sum();
  }

  /** Makes way for a snapshot that Ratis has received, so that it finds nothing to delete. */
  synchronized void setAside() throws IOException {
    Folders.publish(folder, aside);
    isReplacing = true;
  }

  boolean awaitsRename() {
    return isReplacing && !Files.exists(folder);
  }

  void add(Path backup, TermIndex at) throws IOException {
    Folders.publish(backup, folder.resolve(at.getTerm() + "_" + at.getIndex()));
    reload();
    List<Path> all = snapshotsIn(folder);
    for (Path old : all.subList(0, Math.max(0, all.size() - KEPT))) {
      Folders.delete(old);
    }
  }

  /** Copies the latest, durably, to a new folder that then opens as a store. */
  void copyTo(Path target) throws IOException {
    Files.createDirectories(target);
    for (FileInfo file : files()) {
      Files.copy(file.getPath(), target.resolve(nameOf(file.getPath())));
    }
    Folders.forceAll(target);
  }

  void reload() throws IOException {
    endReplacing();
    List<Path> all = snapshotsIn(folder);
    if (!all.isEmpty()) {
      Path newest = all.get(all.size() - 1);
      // The largest goes last: once it is open, deleting the snapshot cannot spoil its transfer.
      List<FileInfo> files =
          Folders.list(newest).stream()
              .filter(file -> !nameOf(file).endsWith(".md5"))
              .map(file -> new FileInfo(file, null))
              .sorted(Comparator.comparingLong(FileInfo::getFileSize))
              .toList();
      latest = new FileListSnapshotInfo(files, termIndexOf(newest));
    }
  }

  /** Returns the position in the name of a snapshot's folder. */
  static long positionOf(Path snapshot) {
    return termIndexOf(snapshot).getIndex();
  }

  static List<Path> snapshotsIn(Path folder) throws IOException {
    return Folders.list(folder).stream()
        .filter(path -> NAME.matcher(nameOf(path)).matches())
        .sorted(Comparator.comparing(SnapshotFolder::termIndexOf))
        .toList();
  }

  /** The folder is absent from when it is set aside until Ratis's rename. */
  private synchronized void endReplacing() throws IOException {
    if (isReplacing && Files.exists(folder)) {
      dropReplaced();
      isReplacing = false;
    }
  }

  private void dropReplaced() throws IOException {
    Folders.force(root);
    Folders.delete(aside);
  }

  private List<FileInfo> files() {
    SnapshotInfo snapshot = latest;
    return snapshot == null ? List.of() : snapshot.getFiles();
  }

  private static TermIndex termIndexOf(Path snapshot) {
    String[] parts = nameOf(snapshot).split("_", 2);
    return TermIndex.valueOf(Long.parseLong(parts[0]), Long.parseLong(parts[1]));
  }

  private static String nameOf(Path path) {
    return String.valueOf(path.getFileName());
  }
}
