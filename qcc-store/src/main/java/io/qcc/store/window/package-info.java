/**
 * Computes window functions over sorted rows. Start from {@link
 * io.qcc.store.window.WindowEvaluator}.
 *
 * <p>A <i>place</i> is a row's number in the order of the window, in which the partitions lie one
 * after another. A row's partition, its <i>peers</i>, which sort as it does, and its frame are each
 * a range of places. Most functions answer for any range at once, from an array that is made
 * beforehand, so threads share their rows with no regard to the sizes of the partitions. The others
 * add and remove rows as the frame moves.
 *
 * <p>An aggregate's result is exactly that of a group with the frame's rows, and the time that it
 * takes does not grow with the frame.
 */
@NullMarked
package io.qcc.store.window;

import org.jspecify.annotations.NullMarked;
