/** A column store whose writers queue and never conflict. Start from {@link io.qcc.store.Store}. */
@NullMarked
package io.qcc.store;

import org.jspecify.annotations.NullMarked;
