/**
 * Read-copy-update for the JVM: readers take no lock, and writers learn when what they have removed
 * may be reused or closed. Start from {@link io.qcc.epoch.EpochDomain}.
 *
 * <p>A reader opens a {@link io.qcc.epoch.Guard}, or is an online {@link
 * io.qcc.epoch.QuiescentReader}. A <i>grace period</i> passes once every reader that was reading at
 * its start has stopped. A writer first makes an object unreachable for new readers, and then lets
 * a grace period pass. After that no reader can have the object, unless it holds a {@link
 * io.qcc.epoch.Pin} on it.
 *
 * <p>A container hands each value that leaves it to its reclaimer exactly once, after a grace
 * period and once no pin holds it. So a value may be in only one place at a time, and must not be
 * added again before it has been reclaimed. Null is no value. A read throws {@link
 * IllegalStateException} unless it is given a {@link io.qcc.epoch.Protection} that is in force. A
 * call that may remove throws as {@link io.qcc.epoch.EpochDomain#defer} does, before it removes the
 * value in question.
 *
 * <p>For example, this returns each replaced buffer to a pool:
 *
 * <pre>{@code
 * EpochCell<ByteBuffer> rates = new EpochCell<>(domain, pool::add);
 * rates.set(first);
 * try (Guard guard = domain.enter()) {
 *   ByteBuffer table = rates.get(guard);
 *   rates.set(second); // any thread may do this
 *   read(table); // still safe
 * }
 * }</pre>
 *
 * <p>The second {@code set} retires {@code first}, and returns at once. The guard was open before
 * that, so the grace period cannot pass until it is closed. Only then does the domain's reclaimer
 * thread call {@code pool.add(first)}.
 */
@NullMarked
package io.qcc.epoch;

// Where to read: GracePeriods has the argument for safety. A thread's Participant announces epochs
// in a ReaderSlot, and writers scan the slots in the ReaderRegistry. Reclaimer runs the callbacks.
//
// Threads: each domain has at most one, the reclaimer, which starts when it is first needed.
//
// Locks: the monitor of ReaderRegistry guards adding and dropping slots, and that of Reclaimer
// guards starting its thread. Neither is held with the other, or while the user's code runs.

import org.jspecify.annotations.NullMarked;
