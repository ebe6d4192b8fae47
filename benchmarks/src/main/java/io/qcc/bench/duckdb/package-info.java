/** DuckDB as the peer of the query engine, and as the judge of its answers. */
@NullMarked
package io.qcc.bench.duckdb;

import org.jspecify.annotations.NullMarked;
