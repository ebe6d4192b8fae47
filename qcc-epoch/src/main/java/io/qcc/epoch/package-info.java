/**
 * Read-copy-update for the JVM: readers take no lock, and writers learn when what they have removed
 * may be reused or closed. Start from {@link io.qcc.epoch.EpochDomain}.
 *
 * <p>A container hands each value that leaves it to its reclaimer exactly once, after a grace
 * period and once no pin holds it. So a value may be in only one place at a time, and must not be
 * added again before it has been reclaimed. Null is no value. A read throws {@link
 * IllegalStateException} unless it is given a {@link io.qcc.epoch.Protection} that is in force. A
 * call that may remove throws as {@link io.qcc.epoch.EpochDomain#defer} does, before it removes the
 * value in question.
 */
@NullMarked
package io.qcc.epoch;

import org.jspecify.annotations.NullMarked;
