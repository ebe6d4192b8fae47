package io.qcc.store.wire;

/** What a backup does to a file. Each comment lists the arguments that follow the file's name. */
public enum BackupStep {
  /** The offset, and the bytes. */
  WRITE,
  /** The size. */
  TRUNCATE,
  FLUSH,
  /** The new name. */
  RENAME,
  /** It concerns no one file, and so has no name. */
  FLUSH_FOLDER
}
