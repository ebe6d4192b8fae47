/**
 * The peers that QCC is compared with, each written as its best users would write it.
 *
 * <p>A peer implements the same {@link io.qcc.sim.workload.CounterTable} or {@link
 * io.qcc.sim.workload.Workload} as QCC does, so it does the same work, and its result is validated
 * too. A peer that aborts on a conflict counts the abort and tries again, so only commits count as
 * throughput. {@link io.qcc.bench.peer.PlainCounters} has no concurrency control, and is correct
 * only on one thread.
 *
 * <p>For example, take a transaction that writes row 9 and reads row 2. {@link
 * io.qcc.bench.peer.SortedLocks} sorts their stripes, so that it cannot deadlock. It takes the read
 * lock of stripe 2 and then the write lock of stripe 9, runs the body, and unlocks both. It
 * allocates nothing, so the comparison does not flatter QCC.
 */
@NullMarked
package io.qcc.bench.peer;

import org.jspecify.annotations.NullMarked;
