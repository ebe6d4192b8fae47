/**
 * The Star Schema Benchmark, on rows derived from TPC-H's. It generates five tables as CSV, and
 * loads them into both QCC and DuckDB, in memory.
 *
 * <p>Both engines get the same rows, the same SQL and the same number of threads. Every answer that
 * is timed is compared with the other engine's, so a wrong answer fails the run instead of giving a
 * figure.
 *
 * <p>For example, the comparison {@code ssb-q3.1} asks {@link io.qcc.bench.ssb.Ssb#queryInQcc} for
 * a loop. That generates and loads the data if no earlier comparison has, and asks DuckDB once for
 * the expected answer. Each step of the loop then runs the query in QCC, and checks that its rows
 * are the same.
 */
@NullMarked
package io.qcc.bench.ssb;

import org.jspecify.annotations.NullMarked;
