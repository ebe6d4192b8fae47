/**
 * Runs a user's trace through the ordered executor and through a serial loop, and compares the two.
 *
 * <p>{@link io.qcc.sim.replay.TraceReader} turns the rows of a CSV file into transactions, a {@link
 * io.qcc.sim.replay.TraceBatch} at a time. {@link io.qcc.sim.replay.Replay} applies each batch to
 * two instances of {@link io.qcc.sim.replay.Ledger}, one serially and one in parallel. These
 * invariants hold:
 *
 * <ul>
 *   <li>A transaction's result depends on every value that it reads or writes, so running two
 *       conflicting transactions in the wrong order changes a result.
 *   <li>An accumulation is an atomic addition, so those of one key may run in any order, or at
 *       once.
 *   <li>The results and the digest depend on the trace alone, and not on the threads or the timing.
 *   <li>Parsing is never timed, and memory grows with the distinct keys and not with the file.
 * </ul>
 *
 * <p>For example, three rows write the keys (a, b), (c, d) and (b, c). The first two share no key
 * and may run at once, and the third waits for both. The longest chain is therefore 2, and no
 * number of threads can give a speed-up of more than 3 / 2. If b and c are only accumulated, nobody
 * waits, and the chain is 1.
 */
@NullMarked
package io.qcc.sim.replay;

import org.jspecify.annotations.NullMarked;
