/**
 * The NewOrder and Payment transactions of TPC-C, with their inserts, as a workload on the store.
 * It is not an audited TPC-C.
 *
 * <p>A client draws all its random choices first, so that it can declare its rows before the body
 * runs. {@link io.qcc.sim.tpcc.Tpcc#validate} checks these invariants:
 *
 * <ul>
 *   <li>A district's orders are numbered from 1 with no gap, and have as many lines as they state.
 *   <li>A district's takings are its opening amount plus its payments, and a warehouse's are the
 *       sum of its districts'.
 *   <li>The stock that was taken equals the quantities ordered, and the customers' balances have
 *       fallen by the sum of the payments.
 * </ul>
 *
 * <p>For example, a Payment of 500 cents declares that it writes a warehouse, a district and a
 * customer, and appends to the history. It adds 500 to the takings of the first two, takes 500 from
 * the customer's balance, and appends a row with that amount. If any of these four changes were
 * lost, one of the sums above would be wrong.
 */
@NullMarked
package io.qcc.sim.tpcc;

import org.jspecify.annotations.NullMarked;
