package io.qcc.engine;

/**
 * Puts a cache line of padding in front of a subclass's fields, against false sharing. It is for
 * objects that every transaction reads. The garbage collector packs surviving objects together, and
 * could otherwise put them beside one that some thread keeps writing.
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
