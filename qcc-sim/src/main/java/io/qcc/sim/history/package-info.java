/**
 * Records what transactions on counters saw, and checks that history for strict serializability.
 * {@link io.qcc.sim.history.RecordedCounters} wraps the table under test.
 *
 * <p>The check relies on three things. Every counter starts at zero, and every change adds one, so
 * a value names the version that was read. Each client records in a list of its own, so recording
 * adds no synchronization that could hide a race. And the check runs only after all clients have
 * stopped.
 *
 * <p>For example, T1 reads 0 in row 1 and increments row 2, while T2 reads 0 in row 2 and
 * increments row 1. T1 must come before T2, since it read the version of row 1 that T2 replaced.
 * Row 2 likewise puts T2 before T1. These two edges form a cycle, so no serial order exists, and
 * the checker reports both transactions, although no increment was lost.
 *
 * <p>An accumulation is an atomic increment. The value that it replaced is recorded only to tell
 * which readers and writers saw it, and puts it in no order with other accumulations.
 */
@NullMarked
package io.qcc.sim.history;

import org.jspecify.annotations.NullMarked;
