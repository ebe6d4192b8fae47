/**
 * The JMH benchmarks, which the suites run as contenders. QCC and a peer are usually one benchmark
 * with different parameters, so that they share all the code but the part that is compared.
 *
 * <p>A benchmark that changes data validates it when it ends, and throws if it is wrong. A fork
 * runs one benchmark at a time, which lets {@link io.qcc.bench.jmh.Gauges} keep figures such as
 * latency in static fields.
 *
 * <p>For example, {@link io.qcc.bench.jmh.SchedulerBenchmark} with {@code control=SORTED_LOCKS}
 * opens a counter workload under striped locks. Each of JMH's threads gets a client, each operation
 * commits one transaction, and one in 64 is also timed. At the end, every counter must equal the
 * number of its increments. With {@code control=QCC}, the same workload runs under the scheduler.
 */
@NullMarked
package io.qcc.bench.jmh;

import org.jspecify.annotations.NullMarked;
