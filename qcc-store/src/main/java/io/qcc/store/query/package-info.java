/** Runs a bound query on a cut, a page at a time. Start from {@link Execution}. */
@NullMarked
package io.qcc.store.query;

import org.jspecify.annotations.NullMarked;
