/** The failures that a caller may want to handle, as opposed to its own mistakes. */
@NullMarked
package io.qcc.store.failure;

import org.jspecify.annotations.NullMarked;
