/** Waiting for the store's own threads. */
@NullMarked
package io.qcc.store.sync;

import org.jspecify.annotations.NullMarked;
