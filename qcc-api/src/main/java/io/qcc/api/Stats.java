package io.qcc.api;

/**
 * A scheduler's counters, which were read one by one while work went on. Immutable.
 *
 * <p>Only QCC implements this, and later releases may add methods.
 */
public interface Stats {
  /** {@return the transactions whose turn came} */
  long transactions();

  /** {@return the transactions that found a conflicting one ahead} */
  long waits();

  /** {@return the times that a transaction passed a younger one that was still waiting} */
  long overtakes();

  /** {@return the transactions that gave up because their time ran out} */
  long timeouts();

  /** {@return the transactions that gave up because of an interrupt} */
  long interrupts();

  /** {@return the transactions that were held back because their queues were crowded} */
  long holdBacks();
}
