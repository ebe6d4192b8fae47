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
import io.qcc.store.table.StoreVersion;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/**
 * The file that says what a store holds: a version of the store, and the first segment of the
 * write-ahead log to replay on top of it.
 */
@SuppressWarnings("ArrayRecordComponent") // Checkpoints are never compared.
record Checkpoint(Format format, long storeId, long firstSegment, byte[] encodedVersion) {
  static final String NAME = "qcc.checkpoint";
  private static final int BODY = Header.BYTES + Integer.BYTES;

  /**
   * Writes and flushes the pages that are not in the page file yet, and then the checkpoint that
   * names them.
   */
  static void write(
      Disk disk,
      PageFile pageFile,
      long storeId,
      long firstSegment,
      StoreVersion version,
      ColumnFormat.Placer placer)
      throws IOException {
    Encoder out = Header.of(storeId);
    out.room(Integer.BYTES + Long.BYTES).putInt(0).putLong(firstSegment);
    CheckpointFormat.write(version, out, placer);
    out.room(0).putInt(Header.BYTES, Encoder.checksum(out.array(), BODY, out.size()));
    pageFile.flush();
    disk.publish(NAME, out);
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
          version,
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

  /** Returns the version of the store, and reserves its pages' space in the page file. */
  StoreVersion decode(Disk disk, PageFile pageFile, Pager pager) throws IOException {
    List<Extent> extents = new ArrayList<>();
    StoreVersion decoded =
        Decoder.read(
            encodedVersion,
            in -> CheckpointFormat.read(format, in, pager, extents::add),
            what -> disk.damage(NAME, BODY, what));
    pageFile.reserve(extents);
    return decoded;
  }
}
