package io.qcc.engine;

/**
 * Puts a cache line in front of a subclass's fields, for what every transaction reads. The
 * collector packs survivors together, and would else put them beside what some thread writes.
 */
@SuppressWarnings("UnusedVariable")
abstract class Padded {
  /** Fills the gap after the header, into which the JVM would move a subclass's field. */
  private int gap;

  private long pad0;
  private long pad1;
  private long pad2;
  private long pad3;
  private long pad4;
  private long pad5;
  private long pad6;
}
