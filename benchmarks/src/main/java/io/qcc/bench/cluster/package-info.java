/**
 * A cluster of three processes on loopback, beside PostgreSQL with a synchronous standby and beside
 * bare Ratis.
 *
 * <p>A {@link io.qcc.bench.cluster.Ledger} runs {@code transfer} on one of them. For example, a
 * call that moves 7 from account 2 to account 9 changes both balances and appends a row with those
 * three numbers. At the end each balance must follow from the rows, and the rows must be as many as
 * the acknowledged calls.
 */
@NullMarked
package io.qcc.bench.cluster;

import org.jspecify.annotations.NullMarked;
