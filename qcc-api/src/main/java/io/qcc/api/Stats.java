package io.qcc.api;

/**
 * A scheduler's counters. They are read one by one while work goes on.
 *
 * @param transactions transactions whose turn came
 * @param waits transactions that found a conflicting one ahead
 * @param overtakes times that a transaction passed a younger one that was still waiting
 * @param timeouts transactions that gave up because their time ran out
 * @param interrupts transactions that gave up because of an interrupt
 * @param holdBacks transactions that were held back because their queues were crowded
 */
public record Stats(
    long transactions,
    long waits,
    long overtakes,
    long timeouts,
    long interrupts,
    long holdBacks) {}
