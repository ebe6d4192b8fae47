/** Workloads that can validate their own result. Shared with the benchmarks, and not an API. */
@NullMarked
package io.qcc.sim.workload;

import org.jspecify.annotations.NullMarked;
