/**
 * Computes expressions for a batch of rows at a time. Start from {@link io.qcc.store.kernel.Batch}.
 *
 * <p>{@link io.qcc.store.expr.Evaluator} defines what an expression means, and a <i>kernel</i> is a
 * faster way to the same values. A kernel is speculative: it computes all operands for all rows,
 * even both arms of a CASE, so its loops are short and have few branches. If that fails on some
 * value, the batch is computed again by the evaluator, which fails only if SQL says so. So a kernel
 * may throw an {@link ArithmeticException} at anything that it does not handle.
 */
@NullMarked
package io.qcc.store.kernel;

import org.jspecify.annotations.NullMarked;
