package io.qcc.store.core;

import io.qcc.store.disk.Decoder;
import io.qcc.store.disk.Disk;
import io.qcc.store.disk.Format;
import io.qcc.store.disk.Health;
import io.qcc.store.disk.MeteredDisk;
import io.qcc.store.disk.PageFile;
import io.qcc.store.disk.WalSegment;
import io.qcc.store.disk.WriteAheadLog;
import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.OversizedPages;
import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
import io.qcc.store.table.DroppedTables;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.OrdersCheck;
import io.qcc.store.table.RedoRecords;
import io.qcc.store.table.StoreVersion;
import io.qcc.store.table.TableVersion;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Opens and checks a store's files. Nothing is written until the whole log has passed its
 * checksums, so a damaged log is left as it was found.
 *
 * <p>A store of an older format is <i>migrated</i> by one ordinary checkpoint, before it takes any
 * commit. Until that checkpoint has replaced the old one, nothing that the old one needs has been
 * touched, so a migration that is cut short simply starts again.
 */
public final class Recovery {
  /** Writes the files of a backup. */
  public interface Copier {
    void copy() throws IOException;
  }

  private Recovery() {}

  /** Returns the folder if it seems to hold a store. It creates nothing. */
  public static Path requireStore(Path folder) throws IOException {
    if (Files.exists(folder.resolve(Checkpoint.NAME))) {
      return folder;
    }
    throw new IOException(
        Files.exists(folder.resolve(PageFile.NAME))
            ? folder.resolve(Checkpoint.NAME)
                + " is missing: the store is damaged, or is a backup that was cut short"
            : "There is no store in " + folder);
  }

  /** Does as {@link #open(Disk, Settings, Consumer)}, and adds nothing to an older store. */
  public static Database open(Disk disk, Settings settings) throws IOException {
    return open(disk, settings, database -> {});
  }

  /**
   * Takes over the disk, and makes a store there if it holds none. If the disk is only read, the
   * log is replayed in memory alone.
   *
   * @param upgrade adds to a store of an older format what that lacks. It may run transactions.
   *     Nothing is logged meanwhile, and all that it did is in the checkpoint that follows
   */
  public static Database open(Disk disk, Settings settings, Consumer<Database> upgrade)
      throws IOException {
    MeteredDisk files = new MeteredDisk(disk);
    Database database = recover(files, settings, upgrade);
    database.files = files;
    return database;
  }

  private static Database recover(Disk disk, Settings settings, Consumer<Database> upgrade)
      throws IOException {
    Deque<Closeable> opened = new ArrayDeque<>(List.of(disk));
    try {
      if (!disk.isWritable()) {
        requireCheckpoint(disk);
      } else if (!Checkpoint.holdsStore(disk)) {
        Checkpoint.createStore(disk, StoreVersion.empty(), () -> {});
      }
      Checkpoint checkpoint = Checkpoint.read(disk);
      PageFile pages = new PageFile(disk, checkpoint.storeId());
      opened.push(pages);
      Health health = new Health();
      Pager pager = new Pager(pages, settings.memoryBytes(), health);
      opened.push(pager::close);
      Checkpoint.Contents contents = checkpoint.restore(disk, pages, pager);
      AtomicLong logBytes = new AtomicLong();
      readLog(disk, checkpoint, (format, frame) -> logBytes.addAndGet(frame.raw().remaining()))
          .close();
      if (disk.isWritable()) {
        // A killed process may have renamed this checkpoint without flushing the folder. Replay may
        // overwrite the pages of the one before it, so a power cut must not bring that one back.
        disk.flushEntry(Checkpoint.NAME);
      }
      Database database = restore(disk, contents.version(), pager, health);
      boolean hasSplit = disk.isWritable() && splitOversizedPages(database);
      WalSegment last = readLog(disk, checkpoint, replayer(database, contents.dropped()));
      opened.push(last);
      catchUp(database, disk);
      if (checkpoint.format() != Format.CURRENT) {
        upgrade.accept(database);
      }
      pager.endRecovery();
      if (!disk.isWritable()) {
        database.readOnlyFiles = () -> closeAll(last, pages, disk);
        return database;
      }
      WriteAheadLog log =
          new WriteAheadLog(
              last,
              logBytes.get(),
              health,
              settings.relaxed() ? Checkpointer.RELAXED_DELAY_MILLIS : 0);
      opened.push(log);
      database.checkpointer = new Checkpointer(database, disk, pages, log, checkpoint, settings);
      if (checkpoint.format() != Format.CURRENT || hasSplit) {
        database.checkpointer.checkpointIfLongerThan(-1);
      }
      return database;
    } catch (IOException | RuntimeException | Error e) {
      closeAfter(e, opened);
      if (e instanceof UncheckedIOException unchecked) {
        throw unchecked.getCause();
      }
      throw e;
    }
  }

  /** Verifies every checksum and every order, and changes nothing. Returns the number of pages. */
  public static long check(Disk disk) throws IOException {
    requireCheckpoint(disk);
    Checkpoint checkpoint = Checkpoint.read(disk);
    try (PageFile pages = new PageFile(disk, checkpoint.storeId())) {
      Pager pager = new Pager(pages, 0, new Health());
      StoreVersion version = checkpoint.restore(disk, pages, pager).version();
      List<Page> all = Checkpoint.storePages(version);
      for (Page page : all) {
        page.packed();
        pager.evictIfOverBudget();
      }
      checkOrders(disk, version, pager);
      readLog(disk, checkpoint, (format, frame) -> {}).close();
      return all.size();
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  /** Whether a store that is not open has no table, no view and no commit in its log. */
  public static boolean isEmpty(Disk disk) throws IOException {
    requireCheckpoint(disk);
    Checkpoint checkpoint = Checkpoint.read(disk);
    try (PageFile pages = new PageFile(disk, checkpoint.storeId())) {
      StoreVersion version =
          checkpoint.restore(disk, pages, new Pager(pages, 0, new Health())).version();
      AtomicLong frames = new AtomicLong();
      readLog(disk, checkpoint, (format, frame) -> frames.incrementAndGet()).close();
      return version.tables().isEmpty() && version.definitions().isEmpty() && frames.get() == 0;
    }
  }

  /** Copies a snapshot to a folder that holds no store. */
  public static void backUp(PinnedSnapshot snapshot, Disk target) throws IOException {
    backUp(target, () -> copy(snapshot, target));
  }

  /** Has a copier make a store in a folder that holds none, and clears up if that fails. */
  public static void backUp(Disk target, Copier copier) throws IOException {
    if (Checkpoint.holdsStore(target)) {
      throw new IOException(target.pathOf("") + " already holds a store");
    }
    try {
      copier.copy();
    } catch (IOException | RuntimeException e) {
      // What is left would look like a damaged store.
      for (String name : List.of(Checkpoint.NAME, PageFile.NAME, WalSegment.name(1))) {
        target.delete(name);
        target.delete(name + ".partial");
      }
      throw e;
    }
  }

  /** Writes a snapshot to an empty folder. */
  public static void copy(PinnedSnapshot snapshot, Disk target) throws IOException {
    Checkpoint.createStore(target, snapshot.version, snapshot.pager::evictIfOverBudget);
  }

  private static void checkOrders(Disk disk, StoreVersion version, Pager pager) throws IOException {
    for (TableVersion table : version.tables().values()) {
      try {
        OrdersCheck.run(table, pager);
      } catch (IllegalArgumentException e) {
        String what = "an index of " + table.layout.name() + " does not agree with its rows";
        throw (IOException) disk.damage(PageFile.NAME, 0, what).initCause(e);
      }
    }
  }

  private static void requireCheckpoint(Disk disk) throws IOException {
    if (!Checkpoint.holdsStore(disk)) {
      throw disk.damage(Checkpoint.NAME, 0, "it is missing");
    }
  }

  private static void closeAfter(Throwable failure, Deque<Closeable> opened) {
    for (Closeable each : opened) {
      try {
        each.close();
      } catch (IOException another) {
        failure.addSuppressed(another);
      }
    }
  }

  private static void closeAll(WalSegment last, PageFile pages, Disk disk) throws IOException {
    try (disk;
        pages) {
      last.close();
    }
  }

  private static Database restore(Disk disk, StoreVersion version, Pager pager, Health health)
      throws IOException {
    try {
      return new Database(version, pager, health);
    } catch (IllegalArgumentException e) {
      throw (IOException) disk.damage(Checkpoint.NAME, 0, "its tables do not agree").initCause(e);
    }
  }

  /** Enters the replayed rows in their indexes, and builds the orders of an older format's keys. */
  private static void catchUp(Database database, Disk disk) throws IOException {
    try {
      database.catalog().tables.values().forEach(table -> table.handle().state().catchUp(() -> {}));
    } catch (IllegalArgumentException e) {
      throw (IOException) disk.damage(Checkpoint.NAME, 0, "its rows do not agree").initCause(e);
    }
  }

  /** A backup of a read-only store keeps such pages too, so the format does not tell of them. */
  private static boolean splitOversizedPages(Database database) throws IOException {
    boolean found = false;
    for (TableDescriptor table : database.catalog().tables.values()) {
      for (ColumnPages column : table.handle().state().columns) {
        found |= OversizedPages.split(column, database.pager);
      }
    }
    return found;
  }

  private static WalSegment readLog(
      Disk disk, Checkpoint checkpoint, BiConsumer<Format, Decoder> frames) throws IOException {
    return WalSegment.readAll(disk, checkpoint.storeId(), checkpoint.firstSegment(), frames);
  }

  private static BiConsumer<Format, Decoder> replayer(Database database, DroppedTables dropped) {
    Map<Integer, LiveTable> tables = new HashMap<>();
    database
        .catalog()
        .tables
        .values()
        .forEach(table -> tables.put(table.handle().id, table.handle().state()));
    // The log has its rows in any order, so each would touch other pages of the indexes.
    tables.values().forEach(LiveTable::deferAllIndexes);
    return (format, frame) -> {
      while (frame.hasMore()) {
        if (!RedoRecords.skip(format, frame, dropped)) {
          database.pager.evictIfOverBudget();
          database.pager.write(
              () -> RedoRecords.replay(format, frame, tables::get, database.applied));
        }
      }
    };
  }
}
