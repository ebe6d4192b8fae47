/** {@code bin/bench}: chooses comparisons, runs them, and reports. */
@NullMarked
package io.qcc.bench;

import org.jspecify.annotations.NullMarked;
