package io.qcc.store.disk;

import java.io.IOException;
import java.util.Random;

/**
 * A file that only takes up room. Giving space back takes a new checkpoint, so on a full disk this
 * is deleted to make room for that. Not thread-safe.
 */
public final class Reserve {
  public static final String NAME = "qcc.reserve";

  /** The reserve is a multiple of this, and has at least this much beyond a checkpoint. */
  private static final int STEP_BYTES = 16 << 10;

  private final Disk disk;

  /** A size that the file is known to have reached. */
  private long filled;

  public Reserve(Disk disk) {
    this.disk = disk;
  }

  /** Makes it large enough for a checkpoint of about this size, as far as the disk has room. */
  public void fill(long checkpointBytes) {
    long wanted = ((checkpointBytes + checkpointBytes / 4) / STEP_BYTES + 2) * STEP_BYTES;
    if (wanted > filled) {
      try {
        growTo(wanted);
        filled = wanted;
      } catch (IOException full) {
        // The store must open on a full disk, so it goes without until the next checkpoint.
        filled = 0;
      }
    }
  }

  public void release() throws IOException {
    filled = 0;
    disk.delete(NAME);
  }

  private void growTo(long wanted) throws IOException {
    try (Disk.File file = disk.open(NAME)) {
      byte[] noise = new byte[STEP_BYTES];
      for (long size = file.size(); size < wanted; size += STEP_BYTES) {
        // A file system that compresses would keep no room for zeros.
        new Random(size).nextBytes(noise);
        file.write(size, noise, STEP_BYTES);
      }
    }
  }
}
