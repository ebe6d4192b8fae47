/**
 * Transactions that name their {@link io.qcc.api.Keys} first, and the {@link io.qcc.api.Scheduler}
 * that runs each of them once nothing that conflicts is ahead. This package has the interfaces and
 * value types. The module {@code io.qcc.engine} makes schedulers.
 *
 * <p>A key stands for data of the application's own, which the scheduler never sees. Two
 * transactions <i>conflict</i> if they name the same key, singly or in a range, unless both only
 * read it or both only accumulate it. These rules always hold:
 *
 * <ul>
 *   <li>Transactions that conflict never overlap, and what the earlier one did
 *       <i>happens-before</i> the later one's <i>turn</i>, which is the time when it holds its
 *       keys.
 *   <li>Keys may be named in any order. No transaction is aborted for a conflict, so none needs a
 *       retry loop.
 *   <li>Equal keys get equal 64-bit ids. Different keys may get one id too, which costs a needless
 *       wait and nothing else.
 *   <li>Nothing checks that a body touches only what it has declared, and nothing is undone if it
 *       throws.
 * </ul>
 *
 * <p>For example, this moves money between two accounts:
 *
 * <pre>{@code
 * scheduler.run(Keys.writing(from, to), () -> {
 *   balances[from] -= 30;
 *   balances[to] += 30;
 * });
 * }</pre>
 *
 * <p>If one thread moves from account 1 to 2 while another moves from 2 to 1, one body runs after
 * the other, and they cannot deadlock. A move from 3 to 4 runs beside them. {@link
 * io.qcc.api.Transaction} offers the same steps one by one, and {@link io.qcc.api.OrderedExecutor}
 * also fixes which of two conflicting bodies goes first.
 */
@NullMarked
package io.qcc.api;

import org.jspecify.annotations.NullMarked;
