/** Measures contenders in turns, so that the machine's noise falls on all of them alike. */
@NullMarked
package io.qcc.bench.compare;

import org.jspecify.annotations.NullMarked;
