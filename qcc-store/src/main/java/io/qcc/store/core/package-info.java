/**
 * A store's shared state, its durability, and changes to whole tables. Start from {@link Database}.
 */
@NullMarked
package io.qcc.store.core;

import org.jspecify.annotations.NullMarked;
