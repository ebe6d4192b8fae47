package io.qcc.store.table;

/**
 * The keys that a fork has generated or been given. Its table's sequence learns of them only when
 * it is published, so a fork that fails uses none up. Only the fork's own thread changes it.
 */
final class ForkKeys {
  private final KeySequence sequence;

  /** Stands for all the keys that the fork has generated. */
  private final KeySequence.Draw draw = new KeySequence.Draw();

  private long greatest;

  ForkKeys(KeySequence sequence) {
    this.sequence = sequence;
  }

  long generate(Layout table) {
    sequence.reopen(draw, greatest, table);
    return draw.key();
  }

  void note(long key) {
    greatest = Math.max(greatest, key);
  }

  /** Returns what the sequence's last key is, or will be once the fork is published. */
  long last() {
    return Math.max(sequence.last(), greatest);
  }

  void publish() {
    sequence.advanceTo(greatest);
    sequence.end(draw);
  }

  void discard() {
    sequence.end(draw);
  }
}
