package io.qcc.store.core;

import io.qcc.store.disk.Decoder;
import io.qcc.store.disk.Disk;
import io.qcc.store.disk.Encoder;
import io.qcc.store.disk.Extent;
import io.qcc.store.disk.Format;
import io.qcc.store.disk.Header;
import io.qcc.store.disk.PageFile;
import io.qcc.store.disk.WalSegment;
import io.qcc.store.page.ColumnFormat;
import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
import io.qcc.store.table.CheckpointFormat;
import io.qcc.store.table.DroppedTables;
import io.qcc.store.table.StoreVersion;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * The file that says what a store holds: a version of the store, and the first segment of the
 * write-ahead log to replay on top of it.
 */
@SuppressWarnings("ArrayRecordComponent") // Checkpoints are never compared.
record Checkpoint(Format format, long storeId, long firstSegment, byte[] encodedVersion) {
  static final String NAME = "qcc.checkpoint";
  private static final int BODY = Header.BYTES + Integer.BYTES;

  /** What a checkpoint says beyond its place in the log. */
  record Contents(StoreVersion version, DroppedTables dropped) {
    Contents(StoreVersion version) {
      this(version, DroppedTables.NONE);
    }
  }

  /**
   * Writes and flushes the pages that are not in the page file yet, and then the checkpoint that
   * names them. Returns the checkpoint's length.
   */
  static int write(
      Disk disk,
      PageFile pageFile,
      long storeId,
      long firstSegment,
      Contents contents,
      ColumnFormat.Placer placer)
      throws IOException {
    List<Extent> named = new ArrayList<>();
    Encoder out = Header.of(storeId);
    out.room(Integer.BYTES + Long.BYTES).putInt(0).putLong(firstSegment);
    CheckpointFormat.write(
        contents.version,
        out,
        page -> {
          Page.Stored stored = placer.place(page);
          named.add(stored.extent());
          return stored;
        });
    contents.dropped.write(out);
    out.room(0).putInt(Header.BYTES, Encoder.checksum(out.array(), BODY, out.size()));
    pageFile.beforeCheckpoint(named);
    disk.publish(NAME, out);
    pageFile.afterCheckpoint();
    return out.size();
  }

  /** Returns all pages that a checkpoint of a version names, having put each in the page file. */
  static List<Page> storePages(StoreVersion version) throws IOException {
    List<Page> pages = new ArrayList<>();
    CheckpointFormat.write(
        version,
        new Encoder(),
        page -> {
          pages.add(page);
          return page.store();
        });
    return pages;
  }

  /**
   * Makes a whole store in a folder that holds none. The checkpoint is written last, so that a
   * crash cannot leave half a store that opens.
   */
  static void createStore(Disk disk, StoreVersion version, Runnable betweenPages)
      throws IOException {
    long storeId = new SecureRandom().nextLong();
    WalSegment.create(disk, storeId, 1).close();
    try (PageFile pageFile = PageFile.create(disk, storeId)) {
      write(
          disk,
          pageFile,
          storeId,
          1,
          new Contents(version),
          page -> {
            betweenPages.run();
            return Page.Stored.write(page.packed(), pageFile);
          });
    }
  }

  /**
   * Returns whether the folder holds a store. The empty files of an interrupted creation do not
   * count, but data without a checkpoint is reported as damage.
   */
  static boolean holdsStore(Disk disk) throws IOException {
    Set<String> names = disk.list();
    if (names.contains(NAME)) {
      return true;
    }
    for (String name : names) {
      if (name.equals(PageFile.NAME) || name.matches("qcc\\.log\\.\\d+")) {
        try (Disk.File file = disk.open(name)) {
          if (file.size() > Header.BYTES
              || !Set.of(PageFile.NAME, WalSegment.name(1)).contains(name)) {
            throw disk.damage(NAME, 0, "it is missing");
          }
        }
      }
    }
    return false;
  }

  static Checkpoint read(Disk disk) throws IOException {
    try (Disk.File file = disk.open(NAME)) {
      Header header = Header.read(disk, NAME, file);
      byte[] bytes = file.read(0, Integer.MAX_VALUE);
      ByteBuffer numbers = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
      if (bytes.length < BODY + Long.BYTES
          || numbers.getInt(Header.BYTES) != Encoder.checksum(bytes, BODY, bytes.length)) {
        throw disk.damage(NAME, Header.BYTES, "it fails its checksum");
      }
      return new Checkpoint(
          header.format(),
          header.storeId(),
          numbers.getLong(BODY),
          Arrays.copyOfRange(bytes, BODY + Long.BYTES, bytes.length));
    }
  }

  /** Returns its contents, and reserves its pages' space in a page file that was just opened. */
  Contents restore(Disk disk, PageFile pageFile, Pager pager) throws IOException {
    List<Extent> extents = new ArrayList<>();
    Contents contents = decode(disk, pager, extents::add);
    pageFile.reserve(extents);
    return contents;
  }

  Contents decode(Disk disk, Pager pager, Consumer<Extent> extents) throws IOException {
    return Decoder.read(
        encodedVersion,
        in ->
            new Contents(
                CheckpointFormat.read(format, in, pager, extents), DroppedTables.read(format, in)),
        what -> disk.damage(NAME, BODY, what));
  }
}
