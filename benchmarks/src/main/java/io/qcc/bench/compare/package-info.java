/**
 * Measures contenders in turns, so that the machine's noise falls on all of them alike. A {@link
 * io.qcc.bench.compare.Contender} is a JMH benchmark, a loop in this JVM, or an outside program.
 *
 * <ul>
 *   <li>Only one contender runs at a time, and it uses no processor between its turns.
 *   <li>The first contender is the subject. Its ratio to a peer is taken for each round of turns,
 *       and only then summarized.
 *   <li>A contender whose result is not valid throws, and the comparison gives no figure.
 * </ul>
 *
 * <p>For example, a {@link io.qcc.bench.compare.Comparison} of A against B with three turns warms
 * up both, and then runs A, B, A, B, A, B. If A does 100, 60 and 90 operations a second, and B does
 * 50, 30 and 30, the ratios are 2, 2 and 3. The {@link io.qcc.bench.compare.Outcome} has their
 * median, 2, and their range. The slow second round has affected both sides, and so has not changed
 * the ratio.
 */
@NullMarked
package io.qcc.bench.compare;

import org.jspecify.annotations.NullMarked;
