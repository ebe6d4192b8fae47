package io.qcc.cluster;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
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
 */
final class SnapshotFolder implements StateMachineStorage {
  private static final Pattern NAME = Pattern.compile("([0-9]+)_([0-9]+)");

  /** The one before the latest is kept, since it may be on its way to another node. */
  private static final int KEPT = 2;

  private final Path folder;
  private final Path incoming;
  private volatile @Nullable SnapshotInfo latest;

  SnapshotFolder(RaftStorage storage) {
    folder = storage.getStorageDir().getStateMachineDir().toPath();
    incoming = storage.getStorageDir().getTmpDir().toPath();
  }

  /** Ratis installs a snapshot by two renames. This undoes the first, if a crash came between. */
  @Override
  public void init(RaftStorage storage) throws IOException {
    for (Path aside : Folders.list(storage.getStorageDir().getRoot().toPath())) {
      if (nameOf(aside).startsWith(nameOf(folder) + ".tmp")) {
        if (all().isEmpty()) {
          Folders.delete(folder);
          Folders.publish(aside, folder);
        }
        Folders.delete(aside);
      }
    }
    for (Path unfinished : Folders.list(incoming)) {
      Folders.delete(unfinished);
    }
    Files.createDirectories(folder);
    reload();
  }

  @Override
  public @Nullable SnapshotInfo getLatestSnapshot() {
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

  /** Ratis does not force the files that it receives, though it drops its log for them. */
  void forceIncoming() throws IOException {
    Folders.forceAll(incoming);
  }

  void add(Path backup, TermIndex at) throws IOException {
    Folders.publish(backup, folder.resolve(at.getTerm() + "_" + at.getIndex()));
    reload();
    List<Path> all = all();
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
    Folders.force(Objects.requireNonNull(folder.getParent()));
    List<Path> all = all();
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

  private List<FileInfo> files() {
    SnapshotInfo snapshot = latest;
    return snapshot == null ? List.of() : snapshot.getFiles();
  }

  private List<Path> all() throws IOException {
    return Folders.list(folder).stream()
        .filter(path -> NAME.matcher(nameOf(path)).matches())
        .sorted(Comparator.comparing(SnapshotFolder::termIndexOf))
        .toList();
  }

  private static TermIndex termIndexOf(Path snapshot) {
    String[] parts = nameOf(snapshot).split("_", 2);
    return TermIndex.valueOf(Long.parseLong(parts[0]), Long.parseLong(parts[1]));
  }

  private static String nameOf(Path path) {
    return String.valueOf(path.getFileName());
  }
}
