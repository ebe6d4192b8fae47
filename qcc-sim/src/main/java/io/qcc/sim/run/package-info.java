/**
 * Runs a workload on many threads, and measures it. {@link io.qcc.sim.run.Simulation} takes a
 * {@link io.qcc.sim.run.Plan}, and returns a {@link io.qcc.sim.run.Measurement}.
 *
 * <ul>
 *   <li>All workers end the warm-up before any starts the measured run, and the warm-up counts in
 *       no figure.
 *   <li>Each worker's random numbers follow from the plan's seed, and start over after the warm-up.
 *       So its measured transactions do not depend on how long that took.
 *   <li>A worker that fails stops all the others, and the run throws.
 * </ul>
 *
 * <p>For example, take a plan of 4 workers, 1,000 transactions for each, and a {@code sampleEvery}
 * of 10. Each thread makes its own client, warms up, and waits for the rest. The figures are reset,
 * and all start together. The result has 4,000 commits, the time until the last worker ended, and a
 * histogram of 400 latencies. Validating the data is left to the caller.
 */
@NullMarked
package io.qcc.sim.run;

import org.jspecify.annotations.NullMarked;
