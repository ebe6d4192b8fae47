/** The Star Schema Benchmark, on rows derived from TPC-H's. */
@NullMarked
package io.qcc.bench.ssb;

import org.jspecify.annotations.NullMarked;
