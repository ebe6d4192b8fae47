/**
 * Workloads that can validate their own result. They are shared with the benchmarks, and are not an
 * API.
 *
 * <p>A {@link io.qcc.sim.workload.Workload} makes a client for each thread. A {@link
 * io.qcc.sim.workload.CounterWorkload} joins an {@link io.qcc.sim.workload.AccessPattern}, which
 * chooses rows, with a {@link io.qcc.sim.workload.CounterTable}, which commits under some
 * concurrency control. So QCC and its peers can run the same transactions.
 *
 * <ul>
 *   <li>A client belongs to one thread, and commits exactly one transaction each time that it is
 *       run.
 *   <li>Validation runs once all clients have stopped. It compares the data with counts that were
 *       kept outside the system under test, or checks sums that every transaction preserves.
 * </ul>
 *
 * <p>For example, a client draws a transaction that reads row 7 and increments row 8. The table
 * commits it, and the client then counts one increment of row 8 in the {@link
 * io.qcc.sim.workload.Tally}. If two such transactions had overlapped and lost an update,
 * validation would report "row 8 is 1 after 2 increments".
 */
@NullMarked
package io.qcc.sim.workload;

import org.jspecify.annotations.NullMarked;
