/** Columns as pages: copied on write, packed, evicted and reclaimed. Start from {@link Pager}. */
@NullMarked
package io.qcc.store.page;

import org.jspecify.annotations.NullMarked;
