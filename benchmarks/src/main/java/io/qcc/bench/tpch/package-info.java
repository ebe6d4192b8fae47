/**
 * TPC-H's 22 queries, a dozen other shapes of query on its tables, and the load of those tables
 * from CSV, in both QCC and DuckDB, in memory. The figures are not audited results of TPC-H.
 *
 * <p>The rows and the text of the 22 queries come from the jar of the generator, {@code
 * io.trino.tpch}. Both engines get the same files, the same types, the same SQL and the same number
 * of threads. {@code TpchSchema} says where their keys differ, and why. Every answer that is timed
 * is compared with DuckDB's, so a wrong answer fails the run instead of giving a figure.
 */
@NullMarked
package io.qcc.bench.tpch;

import org.jspecify.annotations.NullMarked;
