package io.qcc.store.disk;

/**
 * The versions of the files' format that can be read. Each file names its own in its {@link
 * Header}, so a store that is being migrated may hold files of two.
 */
public enum Format {
  /** Written by QCC 0.1.0. */
  V1(1),
  V2(2);

  /** The one that is written. */
  public static final Format CURRENT = V2;

  /** What stands for it in a header. */
  public final int number;

  Format(int number) {
    this.number = number;
  }
}
