/** Runs a workload on many threads, and measures it. */
@NullMarked
package io.qcc.sim.run;

import org.jspecify.annotations.NullMarked;
